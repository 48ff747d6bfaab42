// The atlas between its sea states and loadings, as in atlas/interpolate.py and guidance/loading.py.
"use strict";

Guidance.seas = (() => {
  const { ON_GRID, NONE, EXTRAPOLATED, bracket, union, weakest, ratesAt, upperAt } =
    Guidance.sailingConditions;
  const { number } = Guidance.numbers;

  // There is no figure, and the message says why.
  class NoFigure extends Error {}

  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

  function floats(text) {
    const view = new DataView(bytes(text).buffer);
    return Float64Array.from({ length: view.byteLength / 4 }, (_, i) =>
      view.getFloat32(4 * i, true),
    );
  }

  // A loading as the data script has it, with its tables by (hs, tp, speed, heading) unpacked.
  const unpack = (packed) => ({
    ...packed,
    ...Object.fromEntries(
      Object.entries(packed.floats).map(([name, text]) => [name, floats(text)]),
    ),
    evidence: bytes(packed.evidence),
  });

  // Linear in the logarithm. As powers, it is exact on a grid line and safe for a bound of 0.
  const blend = (one, other, share) => one ** (1 - share) * other ** share;

  const isBelow = (table, hs) => hs < table.hs[0] && !bracket(table.hs, hs);

  // Whether this sea lies between grid lines that are far apart.
  const hasFarSeas = (table, sea, trustedSteps) =>
    ["hs", "tp"].some((axis) => {
      const { below = 0, above = 0 } = bracket(table[axis], sea[axis]) ?? {};
      return table[axis][above] - table[axis][below] > trustedSteps[axis] + ON_GRID;
    });

  const short = (value) => Number(value.toPrecision(6));

  function requireHeight(table, hs, name = "Hs") {
    if (bracket(table.hs, Math.max(hs, table.hs[0]))) return;
    const top = table.hs.at(-1);
    throw new NoFigure(`${name} ${short(hs)} m is above the atlas, which ends at ${top} m.`);
  }

  function requirePeriod(table, tp) {
    if (bracket(table.tp, tp)) return;
    const span = `${table.tp[0]} to ${table.tp.at(-1)} s`;
    throw new NoFigure(`Tp ${short(tp)} s is beside the atlas, which runs from ${span}.`);
  }

  function place(table, hs, tp) {
    requireHeight(table, hs);
    requirePeriod(table, tp);
    const [row, column] = [bracket(table.hs, Math.max(hs, table.hs[0])), bracket(table.tp, tp)];
    const [low, high] = [table.hs[row.below], table.hs[row.above]];
    const size = table.speeds.length * table.headings.length;
    const start = (i, j) => (i * table.tp.length + j) * size;
    return {
      size,
      starts: [row.below, row.above].flatMap((i) => [
        start(i, column.below),
        start(i, column.above),
      ]),
      up: high > low ? (hs ** -2 - low ** -2) / (high ** -2 - low ** -2) : 0,
      along: column.share,
    };
  }

  const isBetween = ({ up, along }) => up > 0 || along > 0;

  // Whether this sea is between those of an atlas that does not store the bound there.
  const infersBound = (table, { hs, tp }) => !table.storesBound && isBetween(place(table, hs, tp));

  const each = (values, { size, starts }, combine) =>
    Array.from({ length: size }, (_, cell) => combine(starts.map((start) => values[start + cell])));

  const rates = (values, at) =>
    each(values, at, ([a, b, c, d]) => blend(blend(a, c, at.up), blend(b, d, at.up), at.along));

  // Any of a loading's tables by (hs, tp, speed, heading), in one sea.
  const valuesInSea = (table, values, hs, tp) => rates(values, place(table, hs, tp));

  function tableInSea(table, hs, tp) {
    const [coarse, fine] = [place(table, hs, tp), place({ ...table, ...table.fine }, hs, tp)];
    const models = rates(table.fineUpper, fine);
    const polar = {
      speeds: table.speeds,
      headings: table.headings,
      best: rates(table.best, coarse),
      lower: rates(table.lower, coarse),
      upper: rates(table.upper, coarse).map((rate, cell) => Math.max(rate, models[cell])),
      evidence: each(table.evidence, coarse, (codes) => weakest(codes, isBetween(coarse))),
    };
    return isBelow(table, hs) ? boundOnly(polar) : polar;
  }

  // Below the lowest Hs there is no estimate, but that Hs's upper bound still holds.
  const boundOnly = (polar) => ({
    ...polar,
    best: polar.upper.map(() => NaN),
    lower: polar.upper.map((rate) => (Number.isNaN(rate) ? NaN : 0)),
    evidence: polar.upper.map((rate) => (Number.isNaN(rate) ? NONE : EXTRAPOLATED)),
  });

  // Roll resonance can peak between two loadings, so the upper bound is the larger of theirs.
  function betweenLoadings(tender, stiff, share) {
    const speeds = union(tender.speeds, stiff.speeds);
    const headings = union(tender.headings, stiff.headings);
    const pairs = speeds.flatMap((speed) =>
      headings.map((heading) => [ratesAt(tender, speed, heading), ratesAt(stiff, speed, heading)]),
    );
    return {
      speeds,
      headings,
      best: pairs.map(([one, other]) => blend(one.best, other.best, share)),
      lower: pairs.map(([one, other]) => blend(one.lower, other.lower, share)),
      upper: pairs.map(([one, other]) => Math.max(one.upper, other.upper)),
      evidence: pairs.map(([one, other]) => weakest([one.evidence, other.evidence], true)),
    };
  }

  // A choice of loading is {tables, share}: one table, or two in order of GM.
  function byGm(tables, gm) {
    const known = union(tables.map((table) => table.gm).filter((value) => value !== null));
    const found = bracket(known, gm);
    if (!found) {
      const span = union(known[0], known.at(-1))
        .map((end) => number(end, "m"))
        .join(" to ");
      throw new NoFigure(`GM ${number(gm, "m")} is beside the atlas, which has ${span}.`);
    }
    const chosen = union(known[found.below], known[found.above]).map((end) => {
      const [first, twin] = tables.filter((table) => table.gm === end);
      if (!twin) return first;
      const cause = `More than one loading has a GM of ${number(end, "m")}.`;
      throw new NoFigure(`${cause} Choose the loading by its name.`);
    });
    return { tables: chosen, share: found.share };
  }

  // A wave system is {hs, tp, offset, tpMargin}, as in atlas/swell.py.
  function inSeas(loading, systems) {
    const [{ hs, tp }, swell] = systems;
    const [one, other] = loading.tables.map((table) =>
      swell ? Guidance.crossing.polar(table, systems) : tableInSea(table, hs, tp),
    );
    const polar = other ? betweenLoadings(one, other, loading.share) : one;
    if ([...polar.best, ...polar.lower, ...polar.upper].every(Number.isNaN)) {
      throw new NoFigure("The runs behind the atlas say nothing about this sea.");
    }
    return polar;
  }

  // The upper bound on her rolling, on a polar's axes: the larger of two loadings'. Or null.
  function rolls(loading, systems, { speeds, headings }) {
    if (!loading.tables.every((table) => table.rolls)) return null;
    const [{ hs, tp }, swell] = systems;
    const found = loading.tables.map((table) =>
      swell
        ? Guidance.crossing.rolls(table, systems)
        : { ...table, upper: valuesInSea(table, table.rolls, hs, tp) },
    );
    return speeds.flatMap((speed) =>
      headings.map((heading) => Math.max(...found.map((one) => upperAt(one, speed, heading)))),
    );
  }

  return {
    NoFigure,
    unpack,
    blend,
    isBelow,
    hasFarSeas,
    infersBound,
    requireHeight,
    requirePeriod,
    valuesInSea,
    boundOnly,
    byGm,
    inSeas,
    rolls,
  };
})();
