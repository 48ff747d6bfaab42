// The text beside the plot: the advice, the readout and the table. All of it is set as text.
"use strict";

Guidance.words = (() => {
  const { numbers } = Guidance;
  const { modulo } = Guidance.sailingConditions;

  const SIGNS = { pass: "✓", undetermined: "?", fail: "✕" };
  const NEARBY = { pass: "Still passes", undetermined: "Not shown to pass", fail: "Can fail" };
  const DOUBTS_SHOWN = 3;

  function html(tag, look, ...children) {
    const element = document.createElement(tag);
    if (look) element.className = look;
    element.append(...children);
    return element;
  }

  const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
  const badge = (verdict, text = capitalised(verdict)) =>
    html("span", `verdict ${verdict}`, `${SIGNS[verdict]}\u00a0${text}`);

  // A cell's verdict, with the plainer word where the atlas has nothing at all.
  const hasNothing = (cell) =>
    cell.upper === null && cell.probability === null && cell.verdict !== "fail";
  const isSteepPass = (cell) => cell.verdict === "pass" && cell.steep_beam;

  // Why a pass is shown amber; nothing if it is a plain one.
  function caveat(cell, doubts) {
    if (isSteepPass(cell)) return "Steep waves";
    return cell.verdict === "pass" && doubts.length ? "Pass, in doubt" : undefined;
  }

  const lookOf = (cell, doubts) => (caveat(cell, doubts) ? "undetermined" : cell.verdict);
  const badgeOf = (cell, doubts) =>
    badge(lookOf(cell, doubts), hasNothing(cell) ? "No figure" : caveat(cell, doubts));

  // A warning within a paragraph stands out from it.
  function paragraph(text) {
    const parts = text.split(/(Warning: [^.]*\.|^[A-Z][a-z ]+:|Least dangerous:)/);
    const look = (part) => (part.startsWith("Warning") ? "warning" : "");
    return html(
      "p",
      "",
      ...parts.map((part, index) => (index % 2 ? html("strong", look(part), part) : part)),
    );
  }

  function headline(answer) {
    const [first] = answer.summary;
    if (answer.present) return [badgeOf(answer.present, answer.doubts), paragraph(first)];
    return [paragraph(first)];
  }

  function doubts(answer) {
    if (!answer.doubts.length) return [];
    const more = answer.doubts.length - DOUBTS_SHOWN;
    return [
      html("p", "", html("strong", "", "In doubt: every verdict here may flatter her.")),
      ...answer.doubts
        .slice(0, DOUBTS_SHOWN)
        .map((doubt) => html("p", "", Guidance.wording.doubtWords(doubt))),
      ...(more > 0 ? [html("p", "", `And ${more} more, on the page of warnings.`)] : []),
    ];
  }

  const advice = (answer) => [
    ...answer.summary.slice(1).map(paragraph),
    ...answer.notes.map((note) => html("p", "note", note)),
  ];

  const noFigure = (reason) => [
    badge("undetermined", "No figure"),
    html("p", "", reason),
    html("p", "", "Do not take that as safe."),
  ];

  function where({ speed, bearing }, wavesFrom) {
    const heading = Guidance.plot.headingOf(bearing);
    const side =
      heading % 180 === 0 ? "" : modulo(bearing) < 180 ? " from starboard" : " from port";
    const course =
      wavesFrom === null ? "" : `Course ${numbers.compass(modulo(wavesFrom - bearing))} at `;
    const seas = `${capitalised(numbers.direction(heading))}${side} (${numbers.number(heading, "°")})`;
    return [course + numbers.number(speed, "kn"), seas].map((line) => html("p", "where", line));
  }

  function readout(spot, { consultation, answer, zones }) {
    const heading = Guidance.plot.headingOf(spot.bearing);
    const cell = consultation.cell(spot.speed, heading);
    const basis = cell.evidence === "none" ? "missing" : cell.evidence;
    const within = zones.filter((zone) => zone.depth?.(spot.speed, heading) > 0);
    const critical = cell.steep_beam && numbers.number(answer.steep_waves.critical_height, "m");
    const rows = [
      [
        "Verdict",
        html(
          "span",
          "",
          badgeOf(cell, answer.doubts),
          cell.can_make ? "" : " She cannot make this speed.",
        ),
      ],
      [
        `Capsize in ${numbers.counted(consultation.question.hours, "hour")}`,
        numbers.scientific(cell.probability),
      ],
      ["95% bounds", numbers.interval(cell.lower, cell.upper)],
      ["Time to the limit", cell.steep_beam ? "unknown" : numbers.duration(cell.hours_to_limit)],
      ["The figure is", cell.untested ? `${basis}; the verdict rests on untested rates` : basis],
      ["Hs +1 m, period ±1 s", NEARBY[cell.margin_verdict]],
      ...(cell.steep_beam ? [["Left out", `Breaking waves of ${critical} or more`]] : []),
      ...(zones.length
        ? [["IMO zones", within.map((zone) => zone.name).join("; ") || "none"]]
        : []),
    ];
    return [
      ...where(spot, consultation.question.wavesFrom),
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

  function table(answer, { speeds, headings }) {
    const head = (text, scope) => Object.assign(html("th", "", text), { scope });
    function entry(cell) {
      if (hasNothing(cell)) return html("td", "unknown", "no figure");
      if (isSteepPass(cell)) return html("td", "undetermined", "?\u00a0steep waves");
      return html("td", cell.verdict, `${SIGNS[cell.verdict]}\u00a0${numbers.upper(cell.upper)}`);
    }
    const rows = headings.map((heading, j) =>
      html(
        "tr",
        "",
        head(`${numbers.number(heading, "°")} ${numbers.direction(heading)}`, "row"),
        ...speeds.map((_, i) => entry(answer.cells[i * headings.length + j])),
      ),
    );
    const exposure = numbers.counted(answer.hours, "hour");
    const caption = `Upper bound on the probability of capsize in ${exposure}.`;
    const key = ["✓\u00a0pass", "?\u00a0undetermined", "✕\u00a0fail"].join(", ");
    const columns = speeds.map((speed, i) => {
      const unable = answer.cells[i * headings.length].can_make ? "" : " (cannot make)";
      return head(numbers.number(speed, "kn") + unable, "col");
    });
    return [
      html("caption", "", `${caption} ${key}.`),
      html("thead", "", html("tr", "", head("Heading", "col"), ...columns)),
      html("tbody", "", ...rows.reverse()),
    ];
  }

  return { lookOf, headline, doubts, advice, noFigure, readout, zoneKey, table };
})();
