// The worst that she meets within 10° and 2 knots of a speed and heading, as in risk/room.py.
"use strict";

Guidance.room = (() => {
  const { ON_GRID, bracket, modulo, settled, union, ontoAxis, inGap } = Guidance.sailingConditions;
  const tolerance = Guidance.data.margin;

  const roundTheCircle = (...headings) =>
    union(headings.flat().map((heading) => modulo(settled(modulo(heading)))));

  // The shorter turn, positive to starboard. Right about is to starboard.
  const turnBetween = (start, end) => settled(180 - modulo(settled(180 - (end - start))));

  const hourly = (rate) => -Math.expm1(-rate);

  // The places on one axis at which a table is looked at, and for each choice, which of them it is
  // and which are within its tolerance. A place is null off the table, or in a gap.
  function samples(choices, at, places, away, isNear) {
    const [own, near] = [[], []];
    for (const choice of choices) {
      let [nearest, least] = [0, Infinity];
      const within = [];
      for (let index = 0; index < at.length; index++) {
        const distance = away(choice, at[index]);
        if (distance < least) [nearest, least] = [index, distance];
        if (isNear(distance, at[index])) within.push(index);
      }
      own.push(nearest);
      near.push(within);
    }
    return { places, own, near };
  }

  // Every `speed` with every `heading`. Results run along each speed, and are hourly probabilities.
  class Lattice {
    constructor(axes, speed, heading) {
      const { speeds, headings } = axes;
      const [slowest, fastest, line] = [speeds[0], speeds.at(-1), { below: 0, above: 0 }];
      const either = (values, by) => values.flatMap((value) => [value - by, value + by]);
      Object.assign(this, { speed, heading, width: headings.length });

      const held = (knots) => Math.min(Math.max(knots, slowest), fastest);
      const made = union(speed, speeds, either(speed, tolerance.speed).map(held));
      this.rows = samples(
        speed,
        made,
        made.map((at) => bracket(speeds, at)).map((row) => (row && !inGap(axes, row, line) ? row : null)),
        (one, other) => Math.abs(one - other),
        (away, at) => away === 0 || (away <= tolerance.speed + ON_GRID && bracket(speeds, at)),
      );

      const mirrored = headings.map((each) => -each);
      const met = roundTheCircle(heading, either(heading, tolerance.heading), headings, mirrored, 0, 180);
      this.columns = samples(
        heading,
        met,
        met
          .map((at) => bracket(headings, ontoAxis(headings, at)))
          .map((column) => (column && !inGap(axes, line, column) ? column : null)),
        (one, other) => 180 - Math.abs((Math.abs(one - other) % 360) - 180),
        (away) => away <= tolerance.heading + 2 * ON_GRID,
      );
    }

    sampled(rate, rows, columns) {
      const chance = Float64Array.from(rate, hourly);
      const values = new Float64Array(rows.length * columns.length).fill(NaN);
      const along = new Float64Array(this.width);
      rows.forEach((row, i) => {
        if (!row) return;
        const [slow, fast] = [row.below * this.width, row.above * this.width];
        for (let j = 0; j < this.width; j++) {
          along[j] = (1 - row.share) * chance[slow + j] + row.share * chance[fast + j];
        }
        for (let j = 0; j < columns.length; j++) {
          const at = columns[j];
          if (!at) continue;
          const value = (1 - at.share) * along[at.below] + at.share * along[at.above];
          values[i * columns.length + j] = Math.min(value, 1);
        }
      });
      return values;
    }

    at(rate) {
      const own = (axis) => axis.own.map((index) => axis.places[index]);
      return this.sampled(rate, own(this.rows), own(this.columns));
    }

    // The worst of the values that are known, and whether they all are.
    around(rate) {
      const { rows, columns } = this;
      const [values, count] = [this.sampled(rate, rows.places, columns.places), columns.places.length];
      const worst = new Float64Array(rows.own.length * columns.own.length);
      const whole = new Uint8Array(worst.length);
      rows.near.forEach((nearRows, i) => {
        const [highest, missing] = [new Float64Array(count).fill(-1), new Uint8Array(count)];
        for (const row of nearRows) {
          for (let j = 0; j < count; j++) {
            const value = values[row * count + j];
            if (value > highest[j]) highest[j] = value;
            else if (Number.isNaN(value)) missing[j] = 1;
          }
        }
        columns.near.forEach((nearColumns, j) => {
          let most = -1;
          let lacking = 0;
          for (const column of nearColumns) {
            if (highest[column] > most) most = highest[column];
            lacking |= missing[column];
          }
          worst[i * columns.own.length + j] = most < 0 ? NaN : most;
          whole[i * columns.own.length + j] = !lacking;
        });
      });
      return { worst, whole };
    }
  }

  return { Lattice, roundTheCircle, turnBetween, hourly };
})();
