// The atlas in a wind sea with swells, as in risk/crossing.py and atlas/swell.py: the rate λ at
// which Σ (Hsᵢ / Hᵢ(λ))² = 1. Headings are to the wind sea, and run right round.
"use strict";

Guidance.crossing = (() => {
  const { NONE, EXTRAPOLATED, bracket, foldHeading, headingGaps, inGap, union } =
    Guidance.sailingConditions;
  const { blend, isBelow, requireHeight, requirePeriod, valuesInSea, boundOnly } = Guidance.seas;
  const { smallShare, furthest, secant, caution: boundsCaution } = Guidance.data.swell;

  const [LEAST, MOST] = [1e-300, 1e300]; // per hour: they stand for 0 and infinity
  const MOST_REMEMBERED = 200;

  const totalHeight = (systems) =>
    systems[1] ? Math.sqrt(systems.reduce((sum, { hs }) => sum + hs ** 2, 0)) : systems[0].hs;
  const isSmall = (system, systems) => system.hs ** 2 < smallShare * totalHeight(systems) ** 2;
  const hasPeriod = (table, tp) => Boolean(bracket(table.tp, tp));

  // Wherever some system is on a simulated heading, or in the middle of a gap.
  function headingsOf(table, systems) {
    const middles = headingGaps(table.headings).map(([start, end]) => (start + end) / 2);
    const lines = [...table.headings, 0, 180, ...middles];
    const met = systems.flatMap(({ offset }) => lines.flatMap((at) => [at - offset, -at - offset]));
    return [...Guidance.room.roundTheCircle(0, met), 360];
  }

  // As for one system, the larger of the model's bound and the grid's.
  function upperOnFineMesh(table) {
    const { hs, tp } = table.fine;
    table.meshUpper ??= Float64Array.from(
      hs.flatMap((height) => tp.flatMap((period) => valuesInSea(table, table.upper, height, period))),
      (rate, at) => Math.max(rate, table.fineUpper[at]),
    );
    return table.meshUpper;
  }

  // One system's rates alone, running along the heights for each (speed, heading), never falling.
  function byHeight(table, { tp, tpMargin = 0 }, kind, small) {
    const [axes, values] =
      kind === "upper" ? [table.fine, upperOnFineMesh(table)] : [table, table[kind]];
    const [size, count] = [table.speeds.length * table.headings.length, axes.hs.length];
    const tried = union(tp - tpMargin, tp, tp + tpMargin);
    const inside = tried.filter((period) => hasPeriod(table, period));
    const atWorst = small && inside.length < tried.length;
    const places = (atWorst ? axes.tp : inside).map((period) => bracket(axes.tp, period));
    const isLeast = atWorst && kind === "lower";
    const rates = new Float64Array(size * count);
    for (let cell = 0; cell < size; cell++) {
      let highest = LEAST;
      for (let i = 0; i < count; i++) {
        const start = i * axes.tp.length * size + cell;
        let rate = isLeast ? Infinity : 0;
        for (const { below, above, share } of places) {
          const one = values[start + below * size];
          const value = share ? blend(one, values[start + above * size], share) : one;
          rate = isLeast ? Math.min(rate, value) : Math.max(rate, value);
        }
        rates[cell * count + i] = highest = Math.max(highest, Math.min(rate, MOST));
      }
    }
    return { heights: axes.hs, rates };
  }

  // Most edits leave the periods and directions as they were, and with them most of the work.
  function remembered(owner, key, make) {
    const kept = (owner.remembered ??= new Map());
    if (!kept.has(key) && kept.size >= MOST_REMEMBERED) kept.clear();
    if (!kept.has(key)) kept.set(key, make());
    return kept.get(key);
  }

  // How one system's ln λ grows as 1/Hs² falls, in the sailing condition that it was last put in.
  // Its first and last knots carry it beyond the table. A knot is worked out only when it is asked.
  class Curve {
    constructor(hs, { heights, rates, logs }, caution, holdsBelow) {
      const [x, count] = [heights.map((height) => height ** -2), heights.length];
      Object.assign(this, { variance: hs ** 2, rates, logs, count, last: count + 1 });
      const low = heights.findIndex((height) => height >= secant * heights[0]);
      this.low = low < 0 ? count - 1 : low;
      this.high = Math.max(heights.findLastIndex((each) => each <= heights.at(-1) / secant), 0);
      const ends = count > 1 ? [Math.max(x[0], hs ** -2), x.at(-1) / furthest ** 2] : [x[0], x[0]];
      this.inverse = [ends[0], ...x, ends[1]];
      this.fall = count > 1 && !holdsBelow ? (ends[0] - x[0]) / (x[0] - x[this.low]) / caution : 0;
      this.rise = count > 1 ? ((x.at(-1) - ends[1]) / (x[this.high] - x.at(-1))) * caution : 0;
      // No Hᵢ is under the system's own height, so no knot before this one is needed.
      this.first = Math.max(0, this.inverse.findLastIndex((each, k) => k <= count && each >= hs ** -2));
    }

    putIn(cell, slower, { below, above, share }) {
      this.cell = cell * this.count;
      this.one = (slower + below) * this.count;
      this.other = (slower + above) * this.count;
      this.share = share;
    }

    tabulated(i) {
      const { rates, logs, share } = this;
      return (logs[this.cell + i] ||= Math.log(
        rates[this.one + i] * (1 - share) + rates[this.other + i] * share,
      ));
    }

    logRate(knot) {
      if (knot > 0 && knot < this.last) return this.tabulated(knot - 1);
      const end = this.tabulated(knot ? this.count - 1 : 0);
      if (knot) return end + (end - this.tabulated(this.high)) * this.rise;
      return end - (this.tabulated(this.low) - end) * this.fall;
    }

    goTo(knot, start) {
      this.knot = knot;
      this.start = start;
      this.end = knot < this.last ? this.logRate(knot + 1) : Infinity;
    }

    // (Hs / H(λ))², between its present knot and the next.
    shareAt(logRate) {
      const { inverse, knot } = this;
      if (knot === this.last) return this.variance * inverse[knot];
      const along = (logRate - this.start) / (this.end - this.start);
      return this.variance * (inverse[knot] + along * (inverse[knot + 1] - inverse[knot]));
    }
  }

  // The sum of the shares is linear between knots, so they are passed in order until it is under 1.
  function combined(curves) {
    let at = Math.log(LEAST);
    for (const curve of curves) {
      if (Number.isNaN(curve.tabulated(curve.count - 1))) return NaN;
      curve.goTo(curve.first, curve.logRate(curve.first));
      at = Math.max(at, curve.start);
    }
    for (;;) {
      let next = Infinity;
      let before = 0;
      let after = 0;
      for (const curve of curves) {
        while (curve.end <= at) curve.goTo(curve.knot + 1, curve.end);
        next = Math.min(next, curve.end);
        before += curve.shareAt(at);
      }
      if (before <= 1 || next === Infinity) break;
      for (const curve of curves) after += curve.shareAt(next);
      if (after <= 1) {
        at += ((next - at) * (before - 1)) / (before - after);
        break;
      }
      at = next;
    }
    const rate = Math.min(Math.exp(at), MOST);
    return rate < 10 * LEAST ? 0 : rate;
  }

  function rate(table, systems, headings, kind) {
    requireHeight(table, totalHeight(systems), "The total Hs of");
    const isBound = kind === "upper" || kind === "rolls";
    const offsets = systems.map(({ offset }) => offset).join();
    const curves = systems.map((system, index) => {
      const small = isSmall(system, systems);
      if (!small) requirePeriod(table, system.tp);
      const key = [kind, system.tp, system.tpMargin, small, index].join(" ");
      const alone = remembered(table, key, () => byHeight(table, system, kind, small));
      if (alone.offsets !== offsets) {
        const size = table.speeds.length * headings.length * alone.heights.length;
        Object.assign(alone, { offsets, logs: new Float64Array(size) });
      }
      return new Curve(system.hs, alone, isBound ? boundsCaution : 1, isBound && !small);
    });
    const isJudged = (column) =>
      column && (kind === "lower" || !inGap(table, { below: 0, above: 0 }, column));
    const places = remembered(table, `${kind} ${offsets}`, () =>
      headings
        .map((heading) => systems.map(({ offset }) => bracket(table.headings, foldHeading(heading + offset))))
        .map((columns) => (columns.every(isJudged) ? columns : null)),
    );
    const rates = [];
    for (let row = 0; row < table.speeds.length; row++) {
      for (const columns of places) {
        for (let i = 0; columns && i < curves.length; i++) {
          curves[i].putIn(rates.length, row * table.headings.length, columns[i]);
        }
        rates.push(columns ? combined(curves) : NaN);
      }
    }
    return rates;
  }

  function polar(table, systems) {
    const [{ speeds }, headings] = [table, headingsOf(table, systems)];
    const [best, lower, upper] = ["best", "lower", "upper"].map((kind) =>
      rate(table, systems, headings, kind),
    );
    const evidence = upper.map((bound, cell) => {
      if (best[cell] > bound) best[cell] = bound;
      for (const most of [best[cell], bound]) if (lower[cell] > most) lower[cell] = most;
      return Number.isNaN(best[cell]) && Number.isNaN(bound) ? NONE : EXTRAPOLATED;
    });
    const found = { speeds, headings, best, lower, upper, evidence };
    return isBelow(table, totalHeight(systems)) ? boundOnly(found) : found;
  }

  function rolls(table, systems) {
    const headings = headingsOf(table, systems);
    return { speeds: table.speeds, headings, upper: rate(table, systems, headings, "rolls") };
  }

  return { totalHeight, isSmall, hasPeriod, upperOnFineMesh, polar, rolls };
})();
