// The smallest change of course and speed that passes, as in guidance/advice.py.
// Own ship is {wavesFrom, course, speed}; a turn is positive to starboard.
"use strict";

Guidance.advice = (() => {
  const { modulo, foldHeading, union, upperAt, ratesAt } = Guidance.sailingConditions;

  const headingAfter = (own, turn) => foldHeading(180 - own.wavesFrom + own.course + turn);
  const courseAfter = (own, turn) => modulo(own.course + turn);

  // Figures that agree to six decimals are a tie, whatever the arithmetic's noise.
  const settled = (value, scale = 1e6) => Math.round(value * scale) / scale + 0;
  const rank = (rate) => settled(Math.log(rate));

  const speedLimit = (handling, hs) => handling.speeds.findLast((limit) => limit.from_hs <= hs);

  function canMake(handling, hs, speed) {
    const limit = speedLimit(handling, hs);
    return !limit || (speed >= limit.slowest && speed <= (limit.fastest ?? Infinity));
  }

  function range(start, end, step) {
    const count = Math.max(0, Math.ceil((end - start) / step));
    return Array.from({ length: count }, (_, index) => start + index * step);
  }

  // Round turns, and those that put her on a simulated heading with the seas on either side.
  function turnsToTry(own, headings, step) {
    const onto = headings.flatMap((heading) => [heading, -heading]);
    const exact = onto.map((heading) => modulo(heading + own.wavesFrom - own.course) - 180);
    return union(
      range(-180, 181, step),
      exact.map((turn) => settled(turn, 1e9)),
    );
  }

  // Speeds that she can make, each with a heading, the turn to it, and the size of the change.
  function options(atlas, outlook, hs, own) {
    const { polar } = outlook;
    const [slowest, fastest] = [polar.speeds[0], polar.speeds.at(-1)];
    const stated = atlas.handling.speeds.flatMap((limit) => [limit.slowest, limit.fastest]);
    const speeds = union(
      polar.speeds,
      range(Math.ceil(slowest), fastest, 1),
      stated.filter(Boolean),
      own?.speed ?? [],
    ).filter((speed) => speed >= slowest && speed <= fastest && canMake(atlas.handling, hs, speed));
    const option = (speed, heading, turn, effort) => {
      const upper = upperAt(polar, speed, heading);
      return { speed, heading, turn, effort, upper, danger: rank(outlook.danger(upper, heading)) };
    };
    if (!own) {
      return polar.headings.flatMap((heading) =>
        speeds.map((speed) => option(speed, heading, 0, 180 - heading)),
      );
    }
    return turnsToTry(own, polar.headings, atlas.turnStep).flatMap((turn) =>
      speeds.map((speed) => {
        const effort = Math.abs(turn) + atlas.degreesPerKnot * Math.abs(speed - own.speed);
        return option(speed, headingAfter(own, turn), turn, settled(effort));
      }),
    );
  }

  // In order of two keys; then to starboard; then the slower.
  const ordered = (choices, first, second) =>
    [...choices].sort(
      (a, b) =>
        a[first] - b[first] || a[second] - b[second] || b.turn - a.turn || a.speed - b.speed,
    );

  // The least effort that plainly passes, and any greater one that has more in hand: the least to
  // be out of a narrow gap, and to pass with the margin if any does.
  function passing(choices, outlook) {
    const passes = ordered(
      choices.filter(({ upper, heading }) => upper <= outlook.limit && !outlook.steepBeam(heading)),
      "effort",
      "danger",
    );
    const isRoomy = ({ speed, heading }) => !outlook.inNarrowGap(speed, heading);
    const isSturdy = ({ speed, heading }) => outlook.marginUpper(speed, heading) <= outlook.limit;
    const better =
      passes.find((choice) => isSturdy(choice) && isRoomy(choice)) ?? passes.find(isRoomy);
    return [passes[0], better === passes[0] ? undefined : better];
  }

  // By the upper bound, or by the estimate if no option has a bound.
  function safest(choices, outlook) {
    const byEstimate = ({ speed, heading }) =>
      rank(outlook.danger(ratesAt(outlook.polar, speed, heading).best, heading));
    const judged = choices.every((choice) => Number.isNaN(choice.upper))
      ? choices.map((choice) => ({ ...choice, danger: byEstimate(choice) }))
      : choices;
    return ordered(
      judged.filter((choice) => !Number.isNaN(choice.danger)),
      "danger",
      "effort",
    )[0];
  }

  // From just after `start` to `end`, in steps of no more than a degree or a knot.
  function steps(start, end) {
    const count = Math.ceil(settled(Math.abs(end - start)));
    return range(1, count + 1, 1).map((step) => start + ((end - start) * step) / count);
  }

  // Turning first or changing speed first, whichever keeps the worst moment milder.
  function manoeuvre(outlook, own, turn, speed) {
    const [turns, speeds] = [steps(0, turn), steps(own.speed, speed)];
    const engines = [...speeds.map((each) => [0, each]), ...turns.map((each) => [each, speed])];
    const helm = [...turns.map((each) => [each, own.speed]), ...speeds.map((each) => [turn, each])];
    const verdict = ([turned, made]) => outlook.verdict(made, headingAfter(own, turned));
    function danger([turned, made]) {
      const upper = upperAt(outlook.polar, made, headingAfter(own, turned));
      return Number.isNaN(upper) ? Infinity : rank(upper);
    }
    const speedFirst = Math.max(...engines.map(danger)) <= Math.max(...helm.map(danger));
    const isWorse = (point) => danger(point) > danger([0, own.speed]) && verdict(point) !== "pass";
    const failing = turns.filter(
      (each) => verdict([each, speedFirst ? speed : own.speed]) === "fail",
    );
    const isBeamOn = (turned) => outlook.steepBeam(headingAfter(own, turned));
    return {
      speed_first: speedFirst,
      failing_courses: failing.length
        ? [courseAfter(own, failing[0]), courseAfter(own, failing.at(-1))]
        : null,
      worse_on_the_way: (speedFirst ? engines : helm).some(isWorse),
      crosses_steep_beam: turns.some(isBeamOn) && !isBeamOn(0),
    };
  }

  return { headingAfter, courseAfter, speedLimit, canMake, options, passing, safest, manoeuvre };
})();
