// The one order to give in a sea: a speed and heading with room to err, as in risk/orders.py.
// A prospect is {speeds, headings, upper, limit, margin, rolls, beamWaves, beamOffsets, lasting}.
// `own` is her present {speed, heading}, or null.
"use strict";

Guidance.orders = (() => {
  const { settled, union, isCircle } = Guidance.sailingConditions;
  const { Lattice, roundTheCircle, turnBetween, hourly } = Guidance.room;
  const { handling, degreesPerKnot, margin: tolerance } = Guidance.data;
  const { roundSteps, fineSteps, heavyRolling, roughTurn } = Guidance.data.orders;

  const rank = (danger) => settled(Math.log(danger), 1e6);
  const effort = (turn, faster) => settled(Math.abs(turn) + degreesPerKnot * Math.abs(faster), 1e6);

  const speedLimit = (hs) => handling.speeds.findLast((limit) => limit.from_hs <= hs);

  function canMake(hs, speed) {
    const limit = speedLimit(hs);
    return !limit || (speed >= limit.slowest && speed <= (limit.fastest ?? Infinity));
  }

  function range(start, end, step) {
    const count = Math.max(0, Math.ceil((end - start) / step));
    return Array.from({ length: count }, (_, index) => start + index * step);
  }

  const steepBeam = ({ beamWaves, beamOffsets }, heading, within = 0) =>
    beamWaves > 0 && beamOffsets.some((by) => Guidance.beam.onTheBeam(heading + by, within));

  // Every order of a lattice, judged. Dangers are hourly, with a critical wave as a capsize.
  function judged(prospect, lattice) {
    const [limit, chance] = [hourly(prospect.limit), lattice.at(prospect.upper)];
    const around = lattice.around(prospect.upper);
    const [onBeam, nearBeam] = [0, tolerance.heading].map((within) =>
      lattice.heading.map((heading) => prospect.beamWaves * steepBeam(prospect, heading, within)),
    );
    const margin = prospect.margin.map((upper) => lattice.at(upper));
    const rolls = prospect.rolls && lattice.at(prospect.rolls);
    const [heavy, lasting] = [heavyRolling, prospect.lasting].map(hourly);
    const width = lattice.heading.length;
    return Array.from(chance, (value, at) => {
      const column = at % width;
      const row = (at - column) / width;
      const worst = around.worst[at] + nearBeam[column];
      const lacks =
        4 * !margin.every((table) => table[at] <= limit) +
        2 * Boolean(rolls && !(rolls[at] <= heavy)) +
        (value > lasting);
      return {
        row,
        column,
        speed: lattice.speed[row],
        heading: lattice.heading[column],
        danger: value + onBeam[column],
        worst,
        around: around.whole[at] ? around.worst[at] : NaN,
        hasRoom: around.whole[at] === 1 && worst <= limit,
        lacks,
      };
    });
  }

  // `north` is her heading on the course 000°. The simulated headings are kept in reserve.
  function options(prospect, hs, own, north, [knots, degrees] = roundSteps) {
    const { speeds, headings } = prospect;
    const [slowest, fastest] = [speeds[0], speeds.at(-1)];
    const stated = handling.speeds.flatMap((limit) => [limit.slowest, limit.fastest]);
    const regular = range(Math.ceil(slowest / knots), fastest / knots, 1).map((n) => n * knots);
    const courses = roundTheCircle(range(north, north + 359.5, degrees), own?.heading ?? []);
    const lattice = new Lattice(
      prospect,
      union(speeds, regular, stated.filter(Boolean), own?.speed ?? []).filter(
        (speed) => speed >= slowest && speed <= fastest,
      ),
      roundTheCircle(courses, headings, isCircle(headings) ? 0 : headings.map((each) => -each)),
    );
    const able = lattice.speed.map((speed) => canMake(hs, speed));
    const isCourse = new Set(courses);
    const all = judged(prospect, lattice);
    const known = all.filter((order) => able[order.row] && !Number.isNaN(order.danger));
    const roomy = known.filter((order) => order.hasRoom);
    const steerable = roomy.filter((order) => isCourse.has(order.heading));
    return { lattice, all, known, roomy: steerable.length ? steerable : roomy };
  }

  // The first in order of each key in turn.
  function first(orders, ...keys) {
    for (const key of keys) {
      const values = orders.map(key);
      const least = values.reduce((a, b) => Math.min(a, b), Infinity);
      orders = orders.filter((_, index) => values[index] === least);
    }
    return orders[0] ?? null;
  }

  // By the worst around it; then by the least change, or the nearest to head seas.
  function leastDangerous(orders, own) {
    const turn = (order) => turnBetween(own?.heading ?? 180, order.heading);
    return first(
      orders,
      (order) => rank(order.worst),
      (order) => rank(order.danger),
      (order) => effort(turn(order), own ? order.speed - own.speed : 0),
      (order) => -turn(order),
    );
  }

  function safest(roomy) {
    const { lacks } = first(roomy, (order) => order.lacks);
    return leastDangerous(roomy.filter((order) => order.lacks === lacks), null);
  }

  // The highest danger met in each turn at each speed. What is unknown is the worst.
  function peaks(all, turns) {
    const peak = Float64Array.from(all, ({ danger }) => (Number.isNaN(danger) ? Infinity : danger));
    const outward = turns.map((_, j) => j).sort((a, b) => Math.abs(turns[a]) - Math.abs(turns[b]));
    for (const sign of [1, -1]) {
      const side = outward.filter((column) => sign * turns[column] >= 0);
      for (let start = 0; start < peak.length; start += turns.length) {
        let most = 0;
        for (const column of side) most = peak[start + column] = Math.max(most, peak[start + column]);
      }
    }
    return peak;
  }

  // The best kind comes first, then a turn that is not rough, then the least change. But a ship
  // that passes is not sent through what does not, if she has any other way to find room.
  function mildest({ lattice, all, roomy }, limit, own) {
    const turns = lattice.heading.map((heading) => turnBetween(own.heading, heading));
    const nearest = (values, to) => first(values.map((_, at) => at), (at) => Math.abs(values[at] - to));
    const [ownRow, width] = [nearest(lattice.speed, own.speed), turns.length];
    const isOnLattice = Math.abs(lattice.speed[ownRow] - own.speed) <= 1e-8;
    const now = isOnLattice ? all[ownRow * width + nearest(turns, 0)].danger : NaN;
    const [passes, peak] = [now <= limit, peaks(all, turns)];
    const smooth = rank(passes ? limit : roughTurn * now);
    const isRough = ({ row, column }) =>
      rank(Math.min(peak[row * width + column], peak[ownRow * width + column])) > smooth;
    return first(
      roomy,
      (order) => 2 * order.lacks + isRough(order) * (passes ? 16 : 1),
      (order) => effort(turns[order.column], order.speed - own.speed),
      (order) => rank(order.worst),
      (order) => -turns[order.column],
    );
  }

  // The order with room to err, or else the least dangerous. Null if nothing is known.
  function choose(prospect, hs, own, north) {
    let tried = options(prospect, hs, own, north);
    if (!tried.roomy.length && prospect.upper.some((rate) => rate <= prospect.limit)) {
      const finer = options(prospect, hs, own, north, fineSteps);
      if (finer.roomy.length) tried = finer;
    }
    if (!tried.roomy.length) return leastDangerous(tried.known, own);
    return own ? mildest(tried, hourly(prospect.limit), own) : safest(tried.roomy);
  }

  // The least dangerous, whether or not it has room.
  function refuge(prospect, hs, own, north) {
    return leastDangerous(options(prospect, hs, null, north).known, own);
  }

  return { rank, range, speedLimit, canMake, steepBeam, judged, choose, refuge };
})();
