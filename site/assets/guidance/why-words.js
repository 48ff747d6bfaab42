// The answer to "Why this verdict?", from its grounds. Names of files and loadings are set as text.
"use strict";

Guidance.whyWords = (() => {
  const { numbers, wording, curveChart } = Guidance;
  const { html, badge, where } = Guidance.words;
  const { number, counted, relativeHeading } = numbers;
  const { foldHeading, modulo } = Guidance.sailingConditions;

  const FILES_SHOWN = 3;
  const SPANS_SHOWN = 8;
  const EVIDENCE = {
    counted: "This very condition was simulated, and enough runs capsized to count the rate.",
    interpolated: "The figure is interpolated among the simulated conditions.",
    extrapolated: "The figure is extrapolated: it comes from the model, and no count confirms it.",
  };

  const say = (...sentences) => html("p", "", sentences.flat().filter(Boolean).join(" "));
  const link = (words, href) => Object.assign(html("a", "", words), { href });
  const fold = (summary, ...content) =>
    html("details", "more", html("summary", "", summary), ...content);

  // The bounds beside the limit, in the criterion's own duration.
  function reason({ criterion, outlook }, cell, heading) {
    const rates = Guidance.sailingConditions.ratesAt(outlook.polar, cell.speed, heading);
    const chance = (rate) => -Math.expm1(-rate * criterion.hours);
    const upper = `the upper bound, ${numbers.odds(chance(rates.upper))},`;
    const lower = `the lower bound, ${numbers.atLeast(chance(rates.lower))},`;
    const limit = `The limit is ${criterion.statement}.`;
    if (cell.verdict === "pass") return `${limit} It passes since ${upper} is within that.`;
    if (cell.verdict === "fail") return `${limit} It fails since even ${lower} is beyond that.`;
    if (cell.upper === null) return `${limit} There is no upper bound here, so it cannot pass.`;
    return `${limit} It is undetermined since ${upper} is beyond that, and the lower bound is not.`;
  }

  function basis({ loading, systems, hs, atlas }, cell, parts) {
    const names = loading.tables.map((table) => table.name);
    const subject = (part) =>
      [names[1] && part.table.name, systems[1] && systemName(part, systems)].filter(Boolean);
    const lacking = parts.flatMap((part) =>
      [...part.unknown, ...cornerReasons(part.corners)].map((words) =>
        subject(part).length ? `${subject(part).join(", ")}: ${words}` : words,
      ),
    );
    const unknown = lacking.length ? lacking : ["The model gives no upper bound in this sea."];
    return [
      ...(cell.upper === null ? unknown : [EVIDENCE[cell.evidence]]),
      cell.untested && "The verdict rests on rates below the lowest that the model was tested to.",
      cell.upper !== null &&
        loading.tables.some((table) => Guidance.seas.isBelow(table, hs)) &&
        "This sea is below the atlas, so it is given the upper bound of the lowest Hs.",
      names[1] && `Her GM is between ${names.join(" and ")}: the upper bound is the larger of theirs.`,
      systems[1] && "No run had crossing seas: the figure combines those of each system alone.",
      cell.cautions.length &&
        `Cautions: ${cell.cautions.map((name) => atlas.phrases.cautions[name]).join("; ")}.`,
    ];
  }

  const sailingWords = ({ speed, heading }) => `${number(speed, "kn")}, seas ${relativeHeading(heading)}`;
  const cornerReasons = (corners) =>
    corners.every(({ reason }) => reason && reason === corners[0].reason)
      ? [corners[0].reason]
      : corners.filter(({ reason }) => reason).map((at) => `At ${sailingWords(at)}: ${at.reason}`);
  const systemName = ({ system }, systems) =>
    `${system === systems[0] ? "Wind sea" : "Swell"} of ${numbers.sea(system.hs, system.tp)}`;

  // Port and starboard are read as one, so a file may have either.
  function inFiles(heading, zeroHeading) {
    const own = zeroHeading === "head" ? 180 - heading : heading;
    const mirror = own % 180 ? `, or its mirror ${number(360 - own, "°")} (${number(-own, "°")})` : "";
    return `In the files, where 0° is ${zeroHeading} seas, this is heading ${number(own, "°")}${mirror}.`;
  }

  function spanWords({ first, last, step }) {
    if (first === last) return String(first);
    return `${first}–${last}${step > 1 ? ` in steps of ${step}` : ""}`;
  }

  function place({ name, sheet, simulated }, spans, zeroHeading) {
    const words = spans.map(spanWords);
    const unit = (sheet === undefined ? "line" : "row") + (/^\d+$/.test(words.join()) ? "" : "s");
    const inSheet = sheet === undefined ? "" : sheet === null ? ", its only sheet" : `, sheet “${sheet}”`;
    const listed = (some) => some.flatMap((each, i) => [i ? ", " : " ", html("span", "lines", each)]);
    const rest = words.slice(SPANS_SHOWN);
    return html(
      "li",
      "",
      html("code", "", name),
      simulated ? ` (built-in simulator${simulated === zeroHeading ? "" : `; here 0° is ${simulated} seas`})` : "",
      ...(spans[0].first ? [`${inSheet}, ${unit}`, ...listed(words.slice(0, SPANS_SHOWN))] : [", a time history"]),
      rest.length ? fold("More", ...listed(rest)) : "",
    );
  }

  function places({ spans, unlisted }, { files, zeroHeading }) {
    const byFile = new Map();
    for (const span of spans) {
      if (!byFile.has(span.file)) byFile.set(span.file, []);
      byFile.get(span.file).push(span);
    }
    const items = [...byFile].map(([file, own]) => place(files[file], own, zeroHeading));
    const rest = items.splice(FILES_SHOWN);
    const more = `Too scattered to list: ${counted(unlisted, "more run")}, in later lines or files.`;
    return [
      html("ul", "", ...items),
      rest.length ? fold(counted(rest.length, "more file"), html("ul", "", ...rest)) : "",
      unlisted ? say(more) : "",
    ];
  }

  function seaRows(sea, runs) {
    const angle = (roll) => (roll === null ? "not given" : number(roll, "°", 1));
    const hasBoth = sea.capsizes > 0 && sea.survivedRoll !== null;
    const figures = [
      number(sea.hs),
      number(sea.tp),
      number(sea.runs),
      number(sea.hours, "", sea.hours < 1 ? 2 : 1),
      number(sea.capsizes),
      html("span", "", angle(sea.roll), hasBoth ? html("small", "", `survived ${angle(sea.survivedRoll)}`) : ""),
    ];
    return html(
      "tbody",
      "",
      html("tr", "", ...figures.map((figure) => html("td", "", figure))),
      html("tr", "", Object.assign(html("td", "places", ...places(sea, runs)), { colSpan: 6 })),
    );
  }

  function corner(found, runs) {
    const head = ["Hs, m", "Tp, s", "Runs", "Hours", "Capsizes", "Largest roll"];
    const table = html(
      "table",
      "data",
      html("thead", "", html("tr", "", ...head.map((name) => html("th", "", name)))),
      ...found.seas.map((sea) => seaRows(sea, runs)),
    );
    return html(
      "section",
      "corner",
      html("h4", "", `Runs at ${sailingWords(found)}`),
      say(found.seas.length && inFiles(found.heading, runs.zeroHeading), found.reason),
      found.seas.length ? html("div", "table", table) : "",
    );
  }

  const KEY =
    "The line is the fitted rate in this sea's period, and the band its 95% bounds. Dots are the " +
    "counted rates of the runs listed, with their intervals; ▼ is the upper bound of runs with no " +
    "capsize. Hollow marks are of periods over 10% away, and need not lie on the curve.";

  const figure = (chart, caption) => html("figure", "", chart, html("figcaption", "", caption));

  function section(part, { loading, systems, outlook }, speed, isOnly) {
    const { table, runs, system, heading, corners, curve } = part;
    const side = heading % 180 === 0 ? "" : modulo(180 - heading) < 180 ? ", starboard" : ", port";
    const sea = systems[1] && `${systemName(part, systems)}, ${relativeHeading(heading)}${side}`;
    const own = loading.tables[1] && `${table.name}, GM ${number(table.gm, "m")}`;
    const counts = corners.flatMap((each) => each.seas);
    const isExact = corners[0].speed === speed && corners[0].heading === foldHeading(heading);
    const chart = curveChart({ curve, counts, sea: system, limit: outlook.limit, name: "Hs" });
    const notes = [
      !isExact && `No run is at ${sailingWords({ speed, heading })}: these are the nearest.`,
      side && "Port and starboard are taken to be alike.",
      !Guidance.crossing.hasPeriod(table, system.tp) &&
        "Its period is beside the atlas, so it has no curve, and is taken at the worst period.",
      runs.pool && `Her seas are so many that they are pooled here, to the nearest ${runs.pool[0]} m and ${runs.pool[1]} s.`,
    ];
    return html(
      "section",
      "part",
      isOnly ? "" : html("h3", "", [own, sea].filter(Boolean).join(" · ")),
      figure(chart, KEY),
      html("div", "", say(notes), ...corners.map((each) => corner(each, runs))),
    );
  }

  // The verdict alone, which needs no runs.
  function verdict({ consultation, answer }, spot, cell, heading) {
    return [
      html("div", "subject", badge(wording.cellBadge(cell)), ...where(spot, consultation)),
      say(`${wording.seaWords(answer).join("; ")} · ${wording.loadingWords(answer)}`),
      say(reason(consultation, cell, heading)),
      ...answer.doubts.map((doubt) => html("p", "caution", wording.doubtWords(doubt))),
    ];
  }

  // `whole` is the cell's own curve, where that is combined from several `parts`.
  function grounds(consultation, cell, parts, whole) {
    const { hs, systems, outlook, loading } = consultation;
    const name = systems[1] ? "Total Hs" : "Hs";
    const combined = () =>
      figure(
        curveChart({ curve: whole, counts: [], sea: { hs }, limit: outlook.limit, name }),
        "The combined rate and its 95% bounds, on which the verdict rests. Its parts follow.",
      );
    return [
      say(basis(consultation, cell, parts)),
      whole ? combined() : "",
      ...parts.map((part) => section(part, consultation, cell.speed, !whole)),
      ...loading.tables.map((table) =>
        html(
          "p",
          "",
          `The model of ${table.name} learns from all her runs, and not from these alone: see `,
          link("her evidence and self-check", table.evidencePage),
          ".",
        ),
      ),
    ];
  }

  return { verdict, grounds, say };
})();
