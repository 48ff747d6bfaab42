// The polar plot, drawn as report/polar/plot.py draws it: colour shows the upper bound, hatching
// the
// verdict, and what is unknown is dotted grey.
"use strict";

Guidance.plot = (() => {
  const { svg, Dial } = Guidance;
  const { bracket, union, foldHeading, inGap } = Guidance.sailingConditions;
  const { sample, outlines, edges } = Guidance.contours;

  const BEARING_STEP = 3; // degrees; finer steps are not visible
  const SPEED_STEPS = 16;
  const DOT = 19;

  const hourly = (rate) => -Math.expm1(-rate); // which is linear along the mesh's lines
  const headingOf = (bearing) => foldHeading(180 - bearing);

  const subdivided = (axis, step) =>
    axis.flatMap((start, index) => {
      const span = (axis[index + 1] ?? start) - start;
      const count = Math.ceil(span / step) || 1;
      return Array.from({ length: count }, (_, part) => start + (span * part) / count);
    });

  // The lines of a mesh by (speed, bearing), which include every simulated speed and heading.
  function meshLines(speeds, headings) {
    const bearings = headings.flatMap((heading) => [180 - heading, heading - 180]);
    return [
      subdivided(speeds, speeds.at(-1) / SPEED_STEPS),
      subdivided(union(bearings, 0), BEARING_STEP),
    ];
  }

  // Gives a function from tables of rates to the mesh of their highest probability in one hour.
  // This is McTaggart's eq. 5 again, with each line placed once, as a redraw needs it so often.
  // `keeps` says which nodes have a value, from their heading and whether they are in a gap.
  function mesher({ polar, hasSteepBeam }) {
    const { speeds, headings } = polar;
    const beamEdges = hasSteepBeam ? Guidance.beam.sector : [];
    const [rows, columns] = meshLines(speeds, union(headings, beamEdges));
    const bySpeed = rows.map((speed) => bracket(speeds, speed));
    const nodeHeadings = columns.map(headingOf);
    const byHeading = nodeHeadings.map((heading) => bracket(headings, heading));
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

  function traced(dial, chains, attributes) {
    const lines = chains.map((chain) => chain.map((point) => [point.row, point.column]));
    return svg("path", { d: dial.path(lines), ...attributes });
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
        return [180 - heading, heading - 180].flatMap((bearing) => {
          const [cx, cy] = dial.point(speed, bearing);
          return [{ fill }, { class: `lone ${verdict}` }].map((look) =>
            svg("circle", { cx, cy, r: DOT, ...look }),
          );
        });
      }),
    );
  }

  const steepLabels = (dial) =>
    [90, -90].map((bearing) => {
      const [x, y] = dial.point(dial.fastest / 2, bearing);
      return svg("text", { class: "ring steep", x, y: y - 40 }, "Steep waves");
    });

  // A veil over the simulated speeds that she cannot make in this sea.
  function veil(dial, speeds, speedLimit) {
    const { slowest = 0, fastest = null } = speedLimit ?? {};
    return [
      [speeds[0], Math.min(slowest, dial.fastest)],
      [Math.max(fastest ?? Infinity, speeds[0]), dial.fastest],
    ]
      .filter(([from, to]) => from < to)
      .map((ends) => {
        const [inner, outer] = ends.map((speed) => dial.radius(speed));
        return svg("circle", {
          class: "veil",
          r: (inner + outer) / 2,
          "stroke-width": outer - inner,
        });
      });
  }

  // A zone's outline, with its letter on either side; nothing if it is off the plot.
  function zoneOutline(dial, zone) {
    const [rows, columns] = meshLines(union(0, dial.fastest), [0, 180]);
    const mesh = sample(rows, columns, (i, j) => zone.depth(rows[i], headingOf(columns[j])));
    const inside = columns.flatMap((bearing, j) =>
      bearing < 0
        ? []
        : rows
            .filter((_, i) => mesh.values[i * columns.length + j] > 0)
            .map((speed) => [speed, bearing]),
    );
    if (!inside.length) return [];
    const clearOfHub = inside.filter(([speed]) => speed > dial.fastest / 8);
    const places = clearOfHub.length ? clearOfHub : inside;
    const [speed, bearing] = places[Math.floor(places.length / 2)];
    const letters = [bearing, -bearing].map((side) => {
      const [x, y] = dial.point(speed, side);
      const disc = svg("circle", { cx: x, cy: y, r: DOT });
      return svg("g", { class: "letter" }, disc, svg("text", { x, y }, zone.letter));
    });
    const area = traced(dial, outlines(mesh, 0), { class: "area" });
    const edge = edges(mesh, 0);
    const lines = ["halo", "line"].map((look) => traced(dial, edge, { class: look }));
    return [svg("g", { class: "zone", "data-letter": zone.letter }, area, ...lines, ...letters)];
  }

  // Own ship, and the way to the advised sailing condition.
  function ownShip(dial, own, answer) {
    const { advice, present } = answer;
    const marker = (look, speed, bearing) => {
      const [cx, cy] = dial.point(Math.min(speed, dial.fastest * 1.06), bearing);
      return svg("circle", { class: look, cx, cy, r: 15 });
    };
    const bearing = own.wavesFrom - own.course;
    if (!advice || !Guidance.wording.isChange(advice, present))
      return [marker("own", own.speed, bearing)];
    const start = Math.min(own.speed, dial.fastest * 1.06);
    const turning = subdivided([0, 1], 1 / 60).map((share) => [
      advice.speed_first ? advice.speed : start,
      bearing - share * advice.turn,
    ]);
    const d = dial.path([[[start, bearing], ...turning, [advice.speed, bearing - advice.turn]]]);
    return [
      ...["way halo", "way"].map((look) => svg("path", { class: look, d })),
      marker("advised", advice.speed, bearing - advice.turn),
      marker("own", own.speed, bearing),
    ];
  }

  const ground = () =>
    ["ground", "unknown"].map((look) => svg("circle", { class: look, r: Dial.RIM }));

  function draw(dial, consultation, answer, zones) {
    const { atlas, outlook, question, own } = consultation;
    return [
      ...ground(),
      ...regions(dial, outlook, atlas.scale),
      ...veil(dial, outlook.polar.speeds, Guidance.advice.speedLimit(atlas.handling, question.hs)),
      ...zones.flatMap((zone) => (zone.depth ? zoneOutline(dial, zone) : [])),
      ...dial.rulings(question.course),
      ...isolatedCells(dial, outlook, atlas.scale),
      ...(outlook.hasSteepBeam ? steepLabels(dial) : []),
      ...(own ? ownShip(dial, own, answer) : []),
    ];
  }

  const drawNothing = (dial) => [
    ...ground(),
    ...dial.rulings(null),
    svg("text", { class: "ring nothing", y: 190 }, "No figure"),
  ];

  return { draw, drawNothing, headingOf };
})();
