// The polar plot, drawn as report/polar/plot.py draws it: colour shows the upper bound, hatching
// the verdict, and what is unknown is dotted grey.
"use strict";

Guidance.plot = (() => {
  const { svg, Dial, marks } = Guidance;
  const { bracket, isCircle, ontoAxis, inGap } = Guidance.sailingConditions;
  const { sample, outlines, edges } = Guidance.contours;

  const { DOT, headingOf, meshLines, traced } = marks;
  const { hourly } = Guidance.room; // which is linear along the mesh's lines

  const bothSides = (headings, all = headings) =>
    isCircle(all) ? headings : headings.flatMap((heading) => [heading, -heading]);

  // Gives a function from tables of rates to the mesh of their highest probability in one hour.
  // This is McTaggart's eq. 5 again, with each line placed once, as a redraw needs it so often.
  // `keeps` says which nodes have a value, from their heading and whether they are in a gap.
  function mesher({ polar, hasSteepBeam, prospect }) {
    const { speeds, headings } = polar;
    const beamEdges = (hasSteepBeam ? Guidance.beam.sector : []).flatMap((edge) =>
      prospect.beamOffsets.flatMap((offset) => [edge - offset, -edge - offset]),
    );
    const [rows, columns] = meshLines(speeds, [...bothSides(headings), ...beamEdges]);
    const bySpeed = rows.map((speed) => bracket(speeds, speed));
    const nodeHeadings = columns.map(headingOf);
    const byHeading = nodeHeadings.map((heading) => bracket(headings, ontoAxis(headings, heading)));
    const mix = (one, other, share) => one + share * (other - one);
    function spread(table, row, column) {
      const [slow, fast] = [row.below * headings.length, row.above * headings.length];
      return mix(
        mix(table[slow + column.below], table[slow + column.above], column.share),
        mix(table[fast + column.below], table[fast + column.above], column.share),
        row.share,
      );
    }
    return (tables, keeps = (_, isInGap) => !isInGap) => {
      const chances = tables.map((table) => Float64Array.from(table, hourly));
      return sample(rows, columns, (i, j) => {
        if (!byHeading[j] || !chances.length) return NaN;
        if (!keeps(nodeHeadings[j], inGap(polar, bySpeed[i], byHeading[j]))) return NaN;
        let highest = 0;
        for (const table of chances) {
          highest = Math.max(highest, spread(table, bySpeed[i], byHeading[j]));
        }
        return highest;
      });
    };
  }

  const colourOf = (scale, rate) => scale.colours[scale.edges.filter((edge) => rate > edge).length];

  // Each band is painted over the milder ones, so that no gap shows between them.
  function regions(dial, outlook, scale) {
    const { polar, limit } = outlook;
    const mesh = mesher(outlook);
    const [upper, lower] = [mesh([polar.upper]), mesh([polar.lower], () => true)];
    const isSteep = (heading, isInGap) => !isInGap && outlook.steepBeam(heading);
    const beam = outlook.hasSteepBeam ? outlines(mesh([polar.upper], isSteep), -1) : [];
    const margin = mesh(outlook.marginLeavesAtlas ? [] : outlook.nearby.map((each) => each.upper));
    const [doubtful, failing] = [upper, lower].map((each) => outlines(each, hourly(limit)));
    const painted = (chains, colour) => traced(dial, chains, { fill: colour, stroke: colour });
    const bands = [-1, ...scale.edges].map((floor, band) => ({
      floor,
      shape: painted(outlines(upper, hourly(floor)), scale.colours[band]),
    }));
    const caution = colourOf(scale, scale.caution * 1.01);
    const shapes = (keep) => bands.filter(keep).map((band) => band.shape);
    return [
      // Where every run capsized there may be a lower bound and no upper one.
      painted(failing, scale.colours.at(-1)),
      ...shapes((band) => band.floor < scale.caution),
      painted(limit < scale.caution ? doubtful : [], caution),
      painted(beam, caution),
      ...shapes((band) => band.floor >= scale.caution),
      traced(dial, doubtful, { class: "undetermined" }),
      traced(dial, beam, { class: "undetermined steep-beam" }),
      traced(dial, failing, { class: "fail" }),
      traced(dial, edges(margin, hourly(limit)), { class: "margin" }),
      traced(dial, edges(upper, hourly(limit)), { class: "limit" }),
    ];
  }

  // Sailing conditions with no neighbours to interpolate to, as with a single speed.
  function isolatedCells(dial, outlook, scale) {
    const { speeds, headings, upper, lower } = outlook.polar;
    const shown = upper.map((rate, cell) =>
      Number.isNaN(rate) && lower[cell] > outlook.limit ? Infinity : rate,
    );
    const rateAt = (i, j) => (i in speeds && j in headings ? shown[i * headings.length + j] : NaN);
    const step = (at, by) => ({ below: Math.min(at, at + by), above: Math.max(at, at + by) });
    const inPatch = (i, j) =>
      [
        [-1, -1],
        [-1, 1],
        [1, -1],
        [1, 1],
      ].some(
        ([di, dj]) =>
          !Number.isNaN(rateAt(i + di, j) + rateAt(i, j + dj) + rateAt(i + di, j + dj)) &&
          !inGap(outlook.polar, step(i, di), step(j, dj)),
      );
    return speeds.flatMap((speed, i) =>
      headings.flatMap((heading, j) => {
        if (Number.isNaN(rateAt(i, j)) || inPatch(i, j)) return [];
        const judged = outlook.verdict(speed, heading);
        const verdict = judged === "pass" && outlook.steepBeam(heading) ? "undetermined" : judged;
        const fill = colourOf(
          scale,
          Math.max(rateAt(i, j), verdict === "pass" ? 0 : scale.caution * 1.01),
        );
        return bothSides([heading], headings).flatMap((side) => {
          const [cx, cy] = dial.point(speed, 180 - side);
          return [{ fill }, { class: `lone ${verdict}` }].map((look) =>
            svg("circle", { cx, cy, r: DOT, ...look }),
          );
        });
      }),
    );
  }

  const ground = () =>
    ["ground", "unknown"].map((look) => svg("circle", { class: look, r: Dial.RIM }));

  function draw(dial, consultation, answer, zones) {
    const { atlas, outlook, question, hs } = consultation;
    return [
      ...ground(),
      ...regions(dial, outlook, atlas.scale),
      ...marks.veil(dial, outlook.polar.speeds, Guidance.orders.speedLimit(hs)),
      ...zones.flatMap((zone) => (zone.depth ? marks.zoneOutline(dial, zone) : [])),
      ...dial.rulings(question.course, answer.seas),
      ...isolatedCells(dial, outlook, atlas.scale),
      ...(outlook.hasSteepBeam ? marks.steepLabels(dial, outlook.prospect.beamOffsets) : []),
      ...marks.order(dial, consultation, answer),
    ];
  }

  const drawNothing = (dial) => [
    ...ground(),
    ...dial.rulings(null),
    svg("text", { class: "ring nothing", y: 190 }, "No figure"),
  ];

  return { draw, drawNothing };
})();
