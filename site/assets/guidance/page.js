// Wires the form, the plot and the words together.
"use strict";

(() => {
  const { Settings, Consultation, Dial, plot, words, seas, zones, wording, svg, why } =
    Guidance;
  const { modulo, settled } = Guidance.sailingConditions;

  const atlas = { ...Guidance.data, tables: Guidance.data.tables.map(seas.unpack) };
  const part = (name) => document.getElementById(`guidance-${name}`);
  const settings = new Settings(part("form"), atlas, redraw);

  let view = null; // {consultation, answer, dial, zones}, while there is a figure
  let pinned = null; // the {speed, bearing} that was tapped, or reached by keyboard

  // Everything is cleared first, so that no fault can leave an earlier sea's advice on show.
  function redraw() {
    view = null;
    why.close();
    for (const name of [
      "headline",
      "doubts",
      "advice",
      "field",
      "readout",
      "zones",
      "table",
      "subject",
      "cursor",
    ]) {
      part(name).replaceChildren();
    }
    try {
      show(new Consultation(atlas, settings.question()));
    } catch (error) {
      view = null;
      showNothing(error);
      if (!(error instanceof seas.NoFigure || error instanceof Settings.Unreadable)) throw error;
    }
    part("root").classList.toggle("has-figure", Boolean(view));
  }

  function show(consultation) {
    const { question, outlook, criterion, own } = consultation;
    const answer = consultation.answer();
    const isCrossing = consultation.systems.length > 1;
    const wantsCompass = isCrossing || settings.fields.view.value === "compass";
    const dial = new Dial(outlook.polar.speeds.at(-1), wantsCompass ? question.wavesFrom : null);
    const overlay = settings.fields.imo.checked ? zones.inSea(consultation) : [];
    view = { consultation, answer, dial, zones: overlay };

    part("headline").replaceChildren(...words.headline(answer));
    part("headline").dataset.verdict = words.LOOKS[answer.badge.colour];
    part("doubts").replaceChildren(...words.doubts(answer));
    part("advice").replaceChildren(...words.advice(answer));
    part("subject").textContent =
      `${wording.seaWords(answer).join("; ")} · ${wording.loadingWords(answer)}`;
    part("limit").textContent = criterion.statement;
    part("field").replaceChildren(...plot.draw(dial, consultation, answer, overlay));
    const isDrawn = (zone) => part("field").querySelector(`[data-letter="${zone.letter}"]`);
    part("zones").replaceChildren(...words.zoneKey(overlay, isDrawn));
    const states = {
      "needs-waves": wantsCompass && question.wavesFrom === null,
      "by-compass": dial.wavesFrom !== null,
      "is-crossing": isCrossing,
      "has-own": Boolean(own),
      "has-order": Boolean(answer.advice),
      "has-veil": Boolean(part("field").querySelector(".veil")),
      "has-zones": overlay.length > 0,
    };
    Object.entries(states).forEach(([name, on]) => part("root").classList.toggle(name, on));
    readOut(pinned);
    fillTable();
  }

  function showNothing(error) {
    const isBlank = error instanceof Settings.Incomplete;
    const said = isBlank ? words.prompt(error.message) : words.noFigure(error.message, error.refuge);
    part("headline").replaceChildren(...said);
    part("headline").dataset.verdict = isBlank ? "" : "undetermined";
    part("field").replaceChildren(
      ...plot.drawNothing(new Dial(atlas.tables[0].speeds.at(-1), null)),
    );
  }

  function fillTable() {
    if (!view || !part("details").open) return;
    part("table").replaceChildren(...words.table(view.answer, view.consultation.outlook.polar.speeds));
  }

  // Where a cell of the answer is on the plot. One with no course is put to starboard.
  function spotOf({ speed, heading, course }) {
    const turned = course === undefined ? heading : view.consultation.north + course;
    return { speed, bearing: modulo(settled(180 - turned)) };
  }

  // Until another is pointed at: own ship, or else the order.
  function restingSpot() {
    const { present, advice } = view.answer;
    const slowest = view.consultation.outlook.polar.speeds[0];
    return spotOf(present ?? advice ?? { speed: slowest, heading: 180 });
  }

  function askWhy({ target }) {
    const cell = target.cell ?? view?.answer[target.dataset.about];
    if (view && target.matches("button")) why.open(view, cell ? spotOf(cell) : (pinned ?? restingSpot()));
  }

  function readOut(spot) {
    if (!view) return;
    const shown = spot ?? restingSpot();
    part("readout").replaceChildren(...words.readout(shown, view));
    const [x, y] = view.dial.point(shown.speed, shown.bearing);
    const d = `M${x - 30} ${y}h19m22 0h19M${x} ${y - 30}v19m0 22v19`;
    const isMarked = !spot;
    part("cursor").replaceChildren(
      ...(isMarked ? [] : ["halo", "line"]).map((look) => svg("path", { class: look, d })),
    );
  }

  function pointedAt({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
      part("plot").getScreenCTM().inverse(),
    );
    if (!view) return null;
    const { outlook, loading } = view.consultation;
    const headings = loading.tables.flatMap((table) => table.headings);
    return view.dial.sailingConditionAt(x, y, { speeds: outlook.polar.speeds, headings });
  }

  function moveByKey(event) {
    const move = { ArrowRight: [0, 5], ArrowLeft: [0, -5], ArrowUp: [1, 0], ArrowDown: [-1, 0] }[
      event.key
    ];
    if (view && event.key === "Enter") {
      event.preventDefault(); // or it would press the dialog's first button
      why.open(view, pinned ?? restingSpot());
    }
    if (!view || !(move || event.key === "Escape")) return;
    event.preventDefault();
    const { dial } = view;
    const { speed, bearing } = pinned ?? restingSpot();
    pinned = move && {
      speed: Math.min(Math.max(speed + move[0], 0), dial.fastest),
      bearing: modulo(dial.angle(dial.angle(bearing) + move[1])),
    };
    readOut(pinned);
  }

  part("plot").addEventListener("pointermove", (event) => readOut(pointedAt(event) ?? pinned));
  part("plot").addEventListener("pointerleave", () => readOut(pinned));
  part("plot").addEventListener("click", (event) => readOut((pinned = pointedAt(event))));
  part("plot").addEventListener("keydown", moveByKey);
  part("ask").addEventListener("click", askWhy);
  part("table").addEventListener("click", askWhy);
  part("details").addEventListener("toggle", fillTable);
  part("form").addEventListener("input", () => (pinned = null), true);

  Guidance.currentAnswer = () => view?.answer ?? null;
  part("root").hidden = false;
  settings.load();
})();
