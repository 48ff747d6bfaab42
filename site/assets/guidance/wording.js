// An answer in a seaman's words. guidance/wording.py says the same, word for word.
"use strict";

Guidance.wording = (() => {
  const { number, counted, duration, odds, direction, sailingCondition, compass } =
    Guidance.numbers;
  const { union, speedGaps, headingGaps } = Guidance.sailingConditions;

  const MARGIN = "1\u00a0m more of Hs and 1\u00a0s either way in period";
  const NO_ADVICE = "The atlas has no figure at any speed that she can make in this sea.";
  const STEEP_BEAM = " Warning: a steep wave on the beam could capsize her here.";
  const CROSSES_BEAM = "Warning: the turn puts her beam-on to steep waves.";
  const IN_GAPS = " Nothing passes in the gaps between them.";

  const isPlainPass = (cell) => cell.verdict === "pass" && !cell.steep_beam;
  const beam = (cell) => (cell.steep_beam ? STEEP_BEAM : "");
  const clear = ({ flags }) => (flags.includes("steep-beam") ? " clear of steep beam seas" : "");
  const doubtWords = ({ name, loading, message }) => `Doubt (${name}) about ${loading}: ${message}`;
  const knots = (cell) => number(cell.speed, "kn");
  const isChange = (change, present) => change.turn !== 0 || change.speed !== present.speed;

  function loadingWords(answer) {
    const [one, other] = answer.loadings;
    return other ? `GM ${number(answer.gm, "m")}, between ${one} and ${other}` : one;
  }

  // Paragraphs, the one that matters most first.
  function summary(answer) {
    const { present, advice, alternative: other } = answer;
    if (!present) return [tally(answer), safest(answer)];
    const said = [presentCourse(answer)];
    if (!advice) return [...said, NO_ADVICE];
    if (!isPlainPass(advice)) return [...said, leastDangerous(answer)];
    if (isChange(advice, present)) {
      said.push(`Smallest change that passes: ${orders(advice, present, margin(advice))}`);
    }
    if (other) said.push(`With more in hand: ${orders(other, present, margin(other))}`);
    return said;
  }

  function tally(answer) {
    const possible = answer.cells.filter((cell) => cell.can_make);
    const passing = possible.filter(isPlainPass).length;
    let which = "tabulated speeds and headings";
    if (possible.length < answer.cells.length) which += " that she can make in this sea";
    if (!passing) return `None of the ${which} passes${clear(answer)}.`;
    const axis = (key) => union(answer.cells.map((cell) => cell[key]));
    const gaps = headingGaps(axis("heading"));
    const caveat = gaps.length || speedGaps(axis("speed")).length ? IN_GAPS : "";
    if (passing === possible.length) return `All the ${which} pass.${caveat}`;
    const pass = `pass${passing === 1 ? "es" : ""}${clear(answer)}`;
    const count = `Of the ${possible.length} ${which}, ${passing} ${pass}.${caveat}`;
    const sectors = openSectors(possible, gaps).map(sector).join(" and ");
    return sectors ? `${count} At all those speeds she passes in ${sectors}.` : count;
  }

  // Runs of headings that pass at every speed, from head seas round to following seas.
  function openSectors(cells, gaps) {
    const runs = [[]];
    for (const heading of union(cells.map((cell) => cell.heading)).reverse()) {
      const isClosed = cells.some((cell) => cell.heading === heading && !isPlainPass(cell));
      if (isClosed || gaps.some(([start]) => start === heading)) runs.push([]);
      if (!isClosed) runs.at(-1).push(heading);
    }
    return runs.filter((run) => run.length);
  }

  function sector(headings) {
    const span = (say) => [...new Set([headings[0], headings.at(-1)].map(say))].join(" to ");
    const names = span((end) => direction(end).replace(" seas", ""));
    return `${names} seas (${span((end) => number(end, "°"))})`;
  }

  function safest(answer) {
    const cell = answer.advice;
    if (!cell) return NO_ADVICE;
    const where = sailingCondition(cell.speed, cell.heading);
    if (!isPlainPass(cell)) {
      return `The least dangerous is ${where}. ${risk(cell, answer)}${beam(cell)}`;
    }
    return `The safest is ${where}. ${risk(cell, answer)} ${margin(cell)}`;
  }

  function presentCourse(answer) {
    const cell = answer.present;
    const where = `Course ${compass(cell.course)} at ${knots(cell)}, in ${direction(cell.heading)},`;
    const unable = ` The study says that she cannot hold ${knots(cell)} in this sea.`;
    return `${where} ${outcome(cell, answer)}${beam(cell)}${cell.can_make ? "" : unable}`;
  }

  function outcome(cell, answer) {
    if (isPlainPass(cell)) return `passes. ${risk(cell, answer)} ${margin(cell)}`;
    if (cell.verdict === "pass") {
      return "is not shown to be safe: it passes only if no wave breaks on her.";
    }
    if (cell.verdict === "fail") return `fails. ${risk(cell, answer)}`;
    if (cell.upper === null && cell.probability === null) {
      return "has no figure in the atlas. Do not take it as safe.";
    }
    return `is undetermined: it is not shown to be safe. ${risk(cell, answer)}`;
  }

  function leastDangerous(answer) {
    const { advice, present } = answer;
    const start = `No course passes${clear(answer)} at any speed that she can make.`;
    if (!isChange(advice, present)) {
      return `${start} The present course and speed are the least dangerous.`;
    }
    const result = risk(advice, answer) + beam(advice);
    return `${start} Least dangerous: ${orders(advice, present, result)}`;
  }

  function risk(cell, answer) {
    if (cell.upper === null) return "The chance of capsize there has no upper bound.";
    const size = odds(cell.upper);
    const verb = { under: "is", near: "may be" }[size.split(" ")[0]] ?? "is up to";
    let said = `The chance of capsize in ${counted(answer.hours, "hour")} ${verb} ${size}`;
    if (cell.untested) said += " (a verdict that rests on untested rates)";
    else if (cell.evidence === "extrapolated") said += " (extrapolated)";
    if (cell.verdict === "pass" && cell.hours_to_limit >= answer.hours) return `${said}.`;
    return `${said}, and the limit may be reached in ${duration(cell.hours_to_limit)}.`;
  }

  function margin(cell) {
    const fares = { pass: "still passes", fail: "can fail" }[cell.margin_verdict];
    const gap = " Warning: this is a narrow gap, under 10° or 2\u00a0kn to either side.";
    return `It ${fares ?? "is not shown to pass"} with ${MARGIN}.${cell.narrow_gap ? gap : ""}`;
  }

  function orders(change, present, result = "") {
    const side = change.turn > 0 ? "starboard" : "port";
    const helm = `turn ${number(Math.abs(change.turn), "°")} to ${side}, to ${compass(change.course)}`;
    const engines = `${change.speed < present.speed ? "slow" : "speed up"} to ${knots(change)}`;
    let said = change.speed_first ? `${engines}, then ${helm}.` : `${helm}, then ${engines}.`;
    if (change.turn === 0) said = `hold the course and ${engines}.`;
    else if (change.speed === present.speed) said = `hold the speed and ${helm}.`;
    const beamOn = change.crosses_steep_beam && CROSSES_BEAM;
    return [said, result, onTheWay(change, present), beamOn].filter(Boolean).join(" ");
  }

  function onTheWay(change, present) {
    const worse = change.worse_on_the_way ? "The risk on the way may be higher than now." : "";
    if (!change.failing_courses) return worse;
    const [first, last] = change.failing_courses.map(compass);
    if (present.verdict === "fail" && !worse) {
      return `The turn runs through a failing sector as far as ${last}.`;
    }
    const sector = first === last ? `at ${first}` : `from ${first} to ${last}`;
    return `Warning: the turn crosses a failing sector, ${sector}. ${worse}`.trimEnd();
  }

  return { summary, loadingWords, doubtWords, isChange };
})();
