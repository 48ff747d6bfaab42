// An answer in a seaman's words. guidance/wording.py says the same, word for word.
"use strict";

Guidance.wording = (() => {
  const { number, counted, duration, atMost, relativeHeading, compass } = Guidance.numbers;
  const { margin: MARGIN, room: ROOM, cautions: CAUTIONS } = Guidance.data.phrases;
  const { heavyRolling } = Guidance.data.orders;

  const doubtWords = ({ name, loading, message }) => `Doubt (${name}) about ${loading}: ${message}`;
  const knots = (cell) => number(cell.speed, "kn");
  const isChange = (change, present) => change.turn !== 0 || change.speed !== present.speed;
  const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
  const joined = (...sentences) => sentences.flat().filter(Boolean).join(" ");
  const amber = (words) => ({ colour: "amber", words });

  function loadingWords(answer) {
    const [one, other] = answer.loadings;
    return other ? `GM ${number(answer.gm, "m")}, between ${one} and ${other}` : one;
  }

  // The wind sea, then each swell.
  const seaWords = (answer) =>
    answer.seas.flatMap(({ hs, tp, waves_from }, index) => {
      const from = waves_from === null ? "" : ` from ${compass(waves_from)}`;
      return hs ? `${index ? "swell " : ""}${Guidance.numbers.sea(hs, tp)}${from}` : [];
    });

  // Green only for a pass with nothing against it.
  function cellBadge(cell) {
    if (cell.verdict === "fail") return { colour: "red", words: "fail" };
    if (cell.verdict !== "pass") {
      const isUnknown = cell.upper === null && cell.probability === null;
      return amber(isUnknown ? "no figure" : "not shown to be safe");
    }
    if (cell.cautions.length) return amber(CAUTIONS[cell.cautions[0]]);
    return { colour: "green", words: "pass" };
  }

  // Of her present course, or with none, of the sea as a whole.
  function badge({ present, advice, cells, flags }) {
    if (present) return { ...cellBadge(present), words: `Now: ${cellBadge(present).words}` };
    if (!advice) return amber("No figure");
    if (!advice.has_room) {
      const colour = advice.verdict === "fail" ? "red" : "amber";
      return { colour, words: "No course has room to err" };
    }
    const possible = cells.filter((cell) => cell.can_make);
    const hasGaps = flags.includes("coarse-courses") || flags.includes("missing-headings");
    if (!possible.every((cell) => cell.has_room) || hasGaps) return amber("Only some courses pass");
    const [against] = [advice, ...possible].flatMap((cell) => cell.cautions);
    if (against) return amber(`Some courses: ${CAUTIONS[against]}`);
    return { colour: "green", words: "Every course passes" };
  }

  // The order, one line of why, and then the rest, in paragraphs.
  function summary(answer) {
    const { present, advice } = answer;
    if (!advice) {
      const why = "The atlas has no figure at any speed that she can make. Do not take that as safe.";
      return ["No order", why, ...(present ? [presentCourse(answer)] : []), wind(answer)];
    }
    const changes = present && isChange(advice, present);
    const said = steering(advice, present && !changes);
    return [
      advice.has_room ? capitalised(said) : `Least dangerous: ${said}`,
      why(answer, changes) + chiefWarning(advice),
      ...(changes ? [manoeuvre(advice, present), presentCourse(answer)] : []),
      ordered(answer),
      wind(answer),
    ];
  }

  function steering(advice, holds) {
    const speed = counted(advice.speed, "knot");
    if (!("course" in advice)) return `seas ${relativeHeading(advice.heading)}, ${speed}`;
    return `${holds ? "hold" : "steer"} ${compass(advice.course)}, ${speed}`;
  }

  const aboveTheAtlas = (highest, advice) =>
    `The least dangerous course of its highest sea, Hs ${number(highest, "m")}: ` +
    `${steering(advice, false)}. It is not shown to be safe in this one.`;

  function why({ present, advice, hours, flags }, changes) {
    const chance = `Capsize in ${counted(hours, "hour")}`;
    if (!advice.has_room) {
      const clear = flags.includes("steep-beam") ? ", clear of steep beam seas" : "";
      const worst = atMost(advice.upper_around);
      return `No course passes with room to err${clear}. ${chance}, near this one: ${worst}.`;
    }
    if (!changes) return `${chance}: ${atMost(advice.upper)}.`;
    const strays = present.cautions.includes("no-room") && !present.steep_beam;
    const now = strays ? `${atMost(present.upper_around)} if she strays` : atMost(present.upper);
    return `${chance}: ${atMost(advice.upper)}. Now: ${now}.`;
  }

  function chiefWarning(advice) {
    const reached = `the limit may be reached in ${duration(advice.hours_to_limit)}`;
    const warnings = {
      "the turn crosses a failing sector": advice.failing_courses && advice.worse_on_the_way,
      "steep waves on the beam": advice.steep_beam,
      "the turn puts her beam-on to steep waves": advice.crosses_steep_beam,
      [reached]: advice.cautions.includes("exposure"),
      "heavy rolling": advice.rolls_upper > heavyRolling,
    };
    const words = Object.keys(warnings).find((each) => warnings[each]);
    return words ? ` Warning: ${words}.` : "";
  }

  function presentCourse(answer) {
    const cell = answer.present;
    const isUnbounded = cell.upper === null && cell.verdict !== "fail";
    return joined(
      `Now: ${compass(cell.course)} at ${sailing(cell, answer)}.`,
      isUnbounded && "The chance of capsize has no upper bound. Do not take it as safe.",
      !cell.can_make && `The study says that she cannot hold ${knots(cell)} in this sea.`,
      hazards(cell, answer),
    );
  }

  function ordered(answer) {
    const cell = answer.advice;
    return joined(
      `As ordered: ${sailing(cell, answer)}.`,
      cell.has_room
        ? `It passes throughout ${ROOM} to either side.`
        : `Its verdict: ${cellBadge(cell).words}.`,
      hazards(cell, answer),
      cell.untested
        ? "The verdict rests on untested rates."
        : cell.evidence === "extrapolated" && "The figure is extrapolated.",
    );
  }

  function sailing(cell, { flags }) {
    const seas = flags.includes("crossing-seas") ? "the wind sea" : "seas";
    return `${knots(cell)}, with ${seas} ${relativeHeading(cell.heading)}`;
  }

  function hazards(cell, answer) {
    const passes = cell.verdict === "pass";
    const fares = { pass: "still passes", fail: "can fail" }[cell.margin_verdict] ?? "may not pass";
    return [
      cell.upper !== null &&
        (!passes || cell.cautions.includes("exposure")) &&
        `The limit may be reached in ${duration(cell.hours_to_limit)}.`,
      passes && `It ${fares} with ${MARGIN}.`,
      cell.steep_beam && "Warning: a steep wave on the beam could capsize her.",
      answer.roll_angle !== null && rolls(cell.rolls_upper, answer.roll_angle),
    ];
  }

  function rolls(perHour, angle) {
    const beyond = `beyond ${number(angle, "°")}`;
    if (perHour === null) return `How often she rolls ${beyond} is unknown.`;
    if (perHour > heavyRolling) return `Warning: heavy rolling, ${beyond} ${rolling(perHour)}.`;
    return perHour >= Guidance.data.fewestRolls && `She rolls ${beyond} ${rolling(perHour)}.`;
  }

  // An upper bound on how often she rolls, rounded towards the more often.
  const rolling = (perHour) =>
    perHour > 1
      ? `up to ${number(Math.ceil(Math.min(perHour, 3600)))} times an hour`
      : `up to once in ${duration(1 / perHour)}`.replace("over ", "");

  const wind = (answer) =>
    answer.wind === null
      ? "The study does not say what wind the runs assumed."
      : `Wind in the runs: ${answer.wind.replace(/\.$/, "")}.`;

  function manoeuvre(change, present) {
    const helm = `turn to ${change.turn > 0 ? "starboard" : "port"}`;
    const engines = `${change.speed < present.speed ? "slow" : "speed up"} to ${knots(change)}`;
    let steps = change.speed_first ? `${engines}, then ${helm}.` : `${helm}, then ${engines}.`;
    if (change.speed === present.speed) steps = `hold the speed and ${helm}.`;
    if (change.turn === 0) steps = `hold the course and ${engines}.`;
    return joined(
      capitalised(steps),
      onTheWay(change, present),
      change.crosses_steep_beam && "Warning: the turn puts her beam-on to steep waves.",
    );
  }

  function onTheWay(change, present) {
    const worse = change.worse_on_the_way ? "The risk on the way may be higher than now." : "";
    if (!change.failing_courses) return worse;
    const [first, last] = change.failing_courses.map(compass);
    if (present.verdict === "fail" && !worse) {
      return `The turn runs through a failing sector as far as ${last}.`;
    }
    const sector = first === last ? `at ${first}` : `from ${first} to ${last}`;
    return joined(`Warning: the turn crosses a failing sector, ${sector}.`, worse);
  }

  return {
    capitalised,
    loadingWords,
    seaWords,
    doubtWords,
    isChange,
    cellBadge,
    badge,
    summary,
    aboveTheAtlas,
    rolling,
  };
})();
