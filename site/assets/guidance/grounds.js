// What one cell's verdict rests on: the runs nearest to it, and the fitted curve over Hs.
// `runs` is a loading's index of runs, as report/pages/run_script.py writes it.
"use strict";

Guidance.grounds = (() => {
  const { bracket, foldHeading, inGap, modulo, ratesAt, settled, union } =
    Guidance.sailingConditions;
  const { NoFigure, inSeas } = Guidance.seas;
  const { totalHeight } = Guidance.crossing;
  const { number, relativeHeading } = Guidance.numbers;

  const NEAREST_SEAS = 3;
  const SAME = 1e-5; // knots or degrees
  const CURVE_STEP = 0.25; // m

  const isAt = (one, other) =>
    Math.abs(one.speed - other.speed) < SAME && Math.abs(one.heading - other.heading) < SAME;

  const unpack = ({ columns, spans, reasons, ...rest }) => ({
    ...rest,
    conditions: spans.map((own, row) => ({
      ...Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[row]])),
      spans: own.map(([file, first, last = first, step = 1]) => ({ file, first, last, step })),
    })),
    reasons: reasons.map(([speed, heading, reason]) => ({ speed, heading, reason })),
  });

  // The simulated values on either side of one, or the end that it lies beyond.
  function neighbours(axis, value) {
    const found = bracket(axis, value);
    if (!found) return [value < axis[0] ? axis[0] : axis.at(-1)];
    return union(axis[found.below], axis[found.above]);
  }

  // The simulated sailing conditions that a figure is drawn from, the nearest first.
  // If none of them was run, the nearest that was follows them.
  function sailingConditions(table, runs, sailing) {
    const away = ({ speed, heading }) =>
      Math.hypot(Guidance.data.degreesPerKnot * (speed - sailing.speed), heading - sailing.heading);
    const round = neighbours(table.speeds, sailing.speed)
      .flatMap((speed) =>
        neighbours(table.headings, sailing.heading).map((heading) => ({ speed, heading })),
      )
      .sort((one, other) => away(one) - away(other));
    if (round.some((corner) => runs.conditions.some((each) => isAt(each, corner)))) return round;
    const { speed, heading } = runs.conditions.reduce((best, each) =>
      away(each) < away(best) ? each : best,
    );
    return [...round, { speed, heading }];
  }

  // The nearest seas in ln Hs and ln Tp, and the nearest in which she capsized; or all of them.
  function seasNear(runs, corner, { hs, tp }, all) {
    const away = (sea) => Math.hypot(Math.log(sea.hs / hs), Math.log(sea.tp / tp));
    const seas = runs.conditions.filter((each) => isAt(each, corner));
    seas.sort((one, other) => away(one) - away(other));
    const capsized = seas.find((sea) => sea.capsizes > 0);
    return seas.filter((sea, place) => all || place < NEAREST_SEAS || sea === capsized);
  }

  // Why a loading has no figure in a sailing condition, if that is for want of runs round it.
  function whyUnknown(table, { speed, heading }) {
    const { speeds, headings } = table;
    const [row, column] = [bracket(speeds, speed), bracket(headings, heading)];
    const knots = (values) => union(values).map((each) => number(each, "kn"));
    const seas = (values) => union(values).map(relativeHeading);
    const onLine = { below: 0, above: 0 };
    return [
      !row && `The runs cover ${knots([speeds[0], speeds.at(-1)]).join(" to ")} only.`,
      !column && `The runs have seas ${seas([headings[0], headings.at(-1)]).join(" to ")} only.`,
      row &&
        inGap(table, row, onLine) &&
        `It lies in a gap: no run is between ${knots(neighbours(speeds, speed)).join(" and ")}.`,
      column &&
        inGap(table, onLine, column) &&
        `It lies in a gap: no run has seas between ${seas(neighbours(headings, heading)).join(" and ")}.`,
    ].filter(Boolean);
  }

  // The page's own figures in this sailing condition, as every system grows in proportion.
  function curve(loading, systems, speed, heading) {
    const present = totalHeight(systems);
    const lines = union(...loading.tables.map((table) => table.hs));
    const count = systems[1] ? 0 : Math.ceil((lines.at(-1) - lines[0]) / CURVE_STEP);
    const between = Array.from({ length: count }, (_, step) => lines[0] + step * CURVE_STEP);
    return union(lines, between, present).map((hs) => {
      const scaled = systems.map((each) => ({ ...each, hs: hs * (each.hs / present) }));
      try {
        return { hs, ...ratesAt(inSeas(loading, scaled), speed, heading) };
      } catch (error) {
        if (!(error instanceof NoFigure)) throw error;
        return { hs, best: NaN, lower: NaN, upper: NaN };
      }
    });
  }

  // One loading in one wave system alone. `heading` is to the wind sea, and runs right round.
  function part(table, runs, system, speed, heading, all) {
    const own = settled(modulo(heading + system.offset));
    const sailing = { speed, heading: settled(foldHeading(own)) };
    return {
      table,
      runs,
      system,
      heading: own,
      unknown: whyUnknown(table, sailing),
      curve: curve({ tables: [table], share: 0 }, [{ ...system, offset: 0 }], speed, own),
      corners: sailingConditions(table, runs, sailing).map((corner) => ({
        ...corner,
        reason: runs.reasons.find((each) => isAt(each, corner))?.reason,
        seas: seasNear(runs, corner, system, all),
      })),
    };
  }

  return { unpack, curve, part };
})();
