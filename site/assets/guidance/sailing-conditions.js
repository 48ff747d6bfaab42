// Between the simulated speeds and headings, by McTaggart et al., eq. 5, as in
// core/sailing_conditions.py.
// A polar is {speeds, headings, best, lower, upper, evidence}; its tables run along each speed.
"use strict";

(window.Guidance ??= {}).sailingConditions = (() => {
  const ON_GRID = 1e-9;
  const [NONE, COUNTED, INTERPOLATED, EXTRAPOLATED] = [0, 1, 2, 3];

  // Where a value lies on a rising axis, or null off it. On a grid line, both ends are that line.
  function bracket(axis, value) {
    let above = 0;
    while (above < axis.length && axis[above] < value - ON_GRID) above++;
    if (above === axis.length) return null;
    if (axis[above] <= value + ON_GRID) return { below: above, above, share: 0 };
    if (above === 0) return null;
    const below = above - 1;
    return { below, above, share: (value - axis[below]) / (axis[above] - axis[below]) };
  }

  function modulo(degrees) {
    const rest = degrees % 360;
    return rest < 0 ? rest + 360 : rest + 0;
  }

  // Any relative heading as 0 (following seas) to 180 (head seas).
  const foldHeading = (heading) => Math.abs(modulo(heading + 180) - 180);

  // A heading on a table's axis. Only one that runs to 360° tells port from starboard.
  const isCircle = (headings) => headings.at(-1) === 360;
  const ontoAxis = (headings, heading) =>
    isCircle(headings) ? modulo(heading) : foldHeading(heading);

  // Figures that agree to so many decimals are a tie, whatever the arithmetic's noise.
  const settled = (value, scale = 1e9) => Math.round(value * scale) / scale + 0;

  const union = (...lists) => [...new Set(lists.flat())].sort((a, b) => a - b);

  // The neighbours on an axis between which nothing was judged.
  const gaps = (axis, widest) =>
    axis.slice(1).flatMap((end, index) => (end - axis[index] > widest ? [[axis[index], end]] : []));

  const speedGaps = (speeds) => gaps(speeds, Guidance.data.widestSteps.speeds);

  // With any stretch left out at following or head seas.
  function headingGaps(headings) {
    const { headings: widest, ends } = Guidance.data.widestSteps;
    return [
      ...(headings[0] > ends ? [[0, headings[0]]] : []),
      ...gaps(headings, widest),
      ...(headings.at(-1) < 180 - ends ? [[headings.at(-1), 180]] : []),
    ];
  }

  // Whether the sailing condition at two brackets of a polar's axes lies in a gap. Its edges do
  // not.
  function inGap({ speeds, headings }, row, column) {
    const widest = Guidance.data.widestSteps;
    return (
      speeds[row.above] - speeds[row.below] > widest.speeds ||
      headings[column.above] - headings[column.below] > widest.headings
    );
  }

  // The four cells round a sailing condition, and their weights; null beyond the table.
  function corners(polar, speed, heading) {
    const row = bracket(polar.speeds, speed);
    const column = bracket(polar.headings, ontoAxis(polar.headings, heading));
    if (!row || !column) return null;
    const [slow, fast] = [row.below * polar.headings.length, row.above * polar.headings.length];
    const [u, v] = [row.share, column.share];
    return {
      cells: [slow + column.below, slow + column.above, fast + column.below, fast + column.above],
      weights: [(1 - u) * (1 - v), (1 - u) * v, u * (1 - v), u * v],
      inGap: inGap(polar, row, column),
    };
  }

  // What varies linearly is the probability in one hour, not its logarithm.
  function between(table, place) {
    if (!place) return NaN;
    if (place.cells[0] === place.cells[3]) return table[place.cells[0]];
    let [capsizing, surviving, least, most] = [0, 0, Infinity, 0];
    for (let corner = 0; corner < 4; corner++) {
      const rate = table[place.cells[corner]];
      capsizing -= place.weights[corner] * Math.expm1(-rate);
      surviving += place.weights[corner] * Math.exp(-rate);
      least = Math.min(least, rate);
      most = Math.max(most, rate);
    }
    const blend = capsizing < 0.5 ? -Math.log1p(-capsizing) : -Math.log(surviving);
    return Math.min(Math.max(blend, least), most);
  }

  // Nothing between two cells was counted.
  const weakest = (codes, isBetween) =>
    codes.includes(NONE) ? NONE : Math.max(...codes, isBetween ? INTERPOLATED : COUNTED);

  // In a gap only the lower bound is kept: she can fail there.
  const judged = (place) => (place?.inGap ? null : place);

  const upperAt = (polar, speed, heading, upper = polar.upper) =>
    between(upper, judged(corners(polar, speed, heading)));

  function ratesAt(polar, speed, heading) {
    const place = corners(polar, speed, heading);
    const codes = judged(place) ? place.cells.map((cell) => polar.evidence[cell]) : [NONE];
    return {
      best: between(polar.best, judged(place)),
      lower: between(polar.lower, place),
      upper: between(polar.upper, judged(place)),
      evidence: weakest(codes, place?.weights[0] < 1),
    };
  }

  return {
    ON_GRID,
    NONE,
    EXTRAPOLATED,
    bracket,
    modulo,
    foldHeading,
    isCircle,
    ontoAxis,
    settled,
    union,
    speedGaps,
    headingGaps,
    inGap,
    weakest,
    upperAt,
    ratesAt,
  };
})();
