// How to obey an order, and what she meets on the way, as in guidance/advice.py.
// Own ship is {wavesFrom, course, speed}; a turn is positive to starboard.
"use strict";

Guidance.advice = (() => {
  const { modulo, settled, upperAt } = Guidance.sailingConditions;
  const { range, rank } = Guidance.orders;

  const headingAfter = (own, turn) => modulo(180 - own.wavesFrom + own.course + turn);
  const courseAfter = (own, turn) => modulo(settled(own.course + turn));

  // From just after `start` to `end`, in steps of no more than a degree or a knot.
  function steps(start, end) {
    const count = Math.ceil(settled(Math.abs(end - start), 1e6));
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

  return { headingAfter, courseAfter, manoeuvre };
})();
