// The text beside the plot: the advice, the readout and the table. All of it is set as text.
"use strict";

Guidance.words = (() => {
  const { numbers, wording } = Guidance;
  const { modulo, foldHeading } = Guidance.sailingConditions;
  const { capitalised } = wording;

  const LOOKS = { green: "pass", amber: "undetermined", red: "fail" };
  const SIGNS = { green: "✓", amber: "!", red: "✕" };
  const NEARBY = { pass: "Still passes", undetermined: "Not shown to pass", fail: "Can fail" };
  const DOUBTS_SHOWN = 3;

  function html(tag, look, ...children) {
    const element = document.createElement(tag);
    if (look) element.className = look;
    element.append(...children);
    return element;
  }

  const badge = ({ colour, words }) =>
    html("span", `verdict ${LOOKS[colour]}`, `${SIGNS[colour]}\u00a0${capitalised(words)}`);

  // A warning within a paragraph stands out from it.
  function paragraph(text, look = "") {
    const parts = text.split(/(Warning: .*?\.(?!\d)|^Now:|^As ordered:)/);
    const strong = (part) => html("strong", part.startsWith("Warning") ? "warning" : "", part);
    return html("p", look, ...parts.map((part, index) => (index % 2 ? strong(part) : part)));
  }

  // The verdict, the order, and one line of why.
  function headline(answer) {
    const [order, why] = answer.summary;
    const [prefix] = order.match(/^Least dangerous: |/);
    const doubt = html("strong", "warning", "In doubt: every verdict here may flatter her.");
    return [
      badge(answer.badge),
      html("p", "order", prefix && html("small", "", prefix), order.slice(prefix.length)),
      paragraph(why, "why"),
      ...(answer.doubts.length ? [doubt] : []),
    ];
  }

  function doubts(answer) {
    const more = answer.doubts.length - DOUBTS_SHOWN;
    return [
      ...answer.doubts.slice(0, DOUBTS_SHOWN).map((each) => html("p", "", wording.doubtWords(each))),
      ...(more > 0 ? [html("p", "", `And ${more} more, on the page of warnings.`)] : []),
    ];
  }

  const advice = (answer) => [
    ...answer.summary.slice(2).map((text) => paragraph(text)),
    ...answer.notes.map((note) => html("p", "note", note)),
  ];

  const noFigure = (reason, refuge) => [
    badge({ colour: "amber", words: "No figure" }),
    html("p", "", reason, ...(refuge ? [" ", html("strong", "", refuge)] : [])),
    html("p", "", "Do not take that as safe."),
  ];

  const prompt = (missing) => [html("p", "order", "Enter the sea"), html("p", "why", missing)];

  function where({ speed, bearing }, { question: { wavesFrom }, systems }) {
    const heading = foldHeading(180 - bearing);
    const side = heading % 180 === 0 ? "" : modulo(bearing) < 180 ? ", starboard" : ", port";
    const course =
      wavesFrom === null ? "" : `Course ${numbers.compass(modulo(wavesFrom - bearing))} at `;
    const seas = `${systems[1] ? "Wind sea" : "Seas"} ${numbers.relativeHeading(heading)}${side}`;
    return [course + numbers.number(speed, "kn"), seas].map((line) => html("p", "where", line));
  }

  function readout(spot, { consultation, answer, zones }) {
    const heading = Guidance.marks.headingOf(spot.bearing);
    const cell = consultation.cell(spot.speed, heading);
    const basis = cell.evidence === "none" ? "missing" : cell.evidence;
    const within = zones.filter((zone) => zone.depth?.(spot.speed, heading) > 0);
    const critical = cell.steep_beam && numbers.number(answer.steep_waves.critical_height, "m");
    const rolls = cell.rolls_upper === null ? "unknown" : wording.rolling(cell.rolls_upper);
    const rows = [
      ["Verdict", badge(wording.cellBadge(cell))],
      ...(cell.can_make ? [] : [["Speed", "She cannot make it"]]),
      [`Capsize in ${numbers.counted(answer.hours, "hour")}`, numbers.atMost(cell.upper)],
      ["Best estimate", numbers.odds(cell.probability)],
      ["Lower bound", numbers.atLeast(cell.lower)],
      ["Within 10° and 2 kn", numbers.atMost(cell.upper_around)],
      ["Time to the limit", cell.steep_beam ? "unknown" : numbers.duration(cell.hours_to_limit)],
      ["The figure is", cell.untested ? `${basis}; the verdict rests on untested rates` : basis],
      ["Hs +1 m, period ±1 s", NEARBY[cell.margin_verdict]],
      ...(answer.roll_angle === null ? [] : [[`Rolls beyond ${answer.roll_angle}°`, rolls]]),
      ...(cell.steep_beam ? [["Left out", `Breaking waves of ${critical} or more`]] : []),
      ...(zones.length
        ? [["IMO zones", within.map((zone) => zone.name).join("; ") || "none"]]
        : []),
    ];
    return [
      ...where(spot, consultation),
      html(
        "dl",
        "",
        ...rows.flatMap(([name, value]) => [html("dt", "", name), html("dd", "", value)]),
      ),
    ];
  }

  const zoneKey = (zones, isDrawn) =>
    zones.map((zone) => {
      const absent = zone.none ?? (isDrawn(zone) ? "" : "not at these speeds");
      return html(
        "li",
        absent ? "absent" : "",
        html("b", "", zone.letter),
        ` ${zone.name}${absent && `: ${absent}`}`,
      );
    });

  // By course in crossing seas, and otherwise from head seas round to following seas.
  function table({ cells, hours }, speeds) {
    const head = (text, scope) => Object.assign(html("th", "", text), { scope });
    const [count, byCourse] = [cells.length / speeds.length, "course" in cells[0]];
    function entry(cell) {
      const { colour } = wording.cellBadge(cell);
      const asking = (words) => Object.assign(html("button", "", words), { type: "button", cell });
      if (cell.upper === null && colour !== "red") return html("td", "unknown", asking("no figure"));
      const said = cell.cautions.includes("steep-beam") ? "steep waves" : numbers.odds(cell.upper);
      return html("td", LOOKS[colour], asking(`${SIGNS[colour]}\u00a0${said}`));
    }
    const rows = cells.slice(0, count).map(({ course, heading }, j) =>
      html(
        "tr",
        "",
        head(byCourse ? numbers.compass(course) : numbers.relativeHeading(heading), "row"),
        ...speeds.map((_, i) => entry(cells[i * count + j])),
      ),
    );
    const caption = `Upper bound on the chance of capsize in ${numbers.counted(hours, "hour")}.`;
    const key = "✓\u00a0pass, !\u00a0caution or not shown to be safe, ✕\u00a0fail";
    const columns = speeds.map((speed, i) => {
      const unable = cells[i * count].can_make ? "" : " (cannot make)";
      return head(numbers.number(speed, "kn") + unable, "col");
    });
    return [
      html("caption", "", `${caption} ${key}. Choose a figure to see why.`),
      html("thead", "", html("tr", "", head(byCourse ? "Course" : "Seas", "col"), ...columns)),
      html("tbody", "", ...(byCourse ? rows : rows.reverse())),
    ];
  }

  return { LOOKS, html, badge, where, headline, doubts, advice, noFigure, prompt, readout, zoneKey, table };
})();
