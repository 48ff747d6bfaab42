// The dialog "Why this verdict?". A loading's runs are loaded when it is first asked about.
"use strict";

Guidance.why = (() => {
  const { grounds, whyWords } = Guidance;

  const part = (name) => document.getElementById(`guidance-why${name}`);
  const loaded = new Map(); // promises, by the script's address
  let asked = null; // {view, spot}, while the dialog is open

  // As a script, since a page on a memory stick cannot fetch a file.
  function runsOf({ runScript: src }) {
    if (!loaded.has(src)) {
      const script = Object.assign(document.createElement("script"), { src });
      const ended = new Promise((resolve) => (script.onload = script.onerror = resolve));
      const runs = ended.then(() => {
        script.remove();
        if (!script.runs) loaded.delete(src);
        return script.runs && grounds.unpack(script.runs);
      });
      loaded.set(src, runs);
      document.head.append(script);
    }
    return loaded.get(src);
  }

  async function fill() {
    const question = asked;
    const { view, spot } = question;
    const { consultation } = view;
    const { loading, systems } = consultation;
    const heading = Guidance.marks.headingOf(spot.bearing);
    const cell = consultation.cell(spot.speed, heading);
    part("-verdict").replaceChildren(...whyWords.verdict(view, spot, cell, heading));
    part("").setAttribute("aria-busy", true);
    const runs = await Promise.all(loading.tables.map(runsOf));
    if (question !== asked) return;
    part("").setAttribute("aria-busy", false);
    if (!runs.every(Boolean)) {
      const lacking = loading.tables.find((_, index) => !runs[index]).runScript;
      const said = `Her runs cannot be shown: ${lacking} is missing or damaged. Copy the whole site again.`;
      part("-grounds").replaceChildren(whyWords.say(said));
      return;
    }
    const parts = loading.tables.flatMap((table, index) =>
      systems.map((system) =>
        grounds.part(table, runs[index], system, spot.speed, heading, part("-all").checked),
      ),
    );
    const whole = parts[1] && grounds.curve(loading, systems, spot.speed, heading);
    part("-grounds").replaceChildren(...whyWords.grounds(consultation, cell, parts, whole));
  }

  // `spot` is a {speed, bearing} of the plot.
  function open(view, spot) {
    asked = { view, spot };
    part("-grounds").replaceChildren();
    fill();
    if (!part("").open) part("").showModal();
    part("").scrollTop = 0;
  }

  // It never outlives the sea that it was asked about.
  function close() {
    asked = null;
    if (part("").open) part("").close();
  }

  part("-all").addEventListener("change", fill);
  part("-close").addEventListener("click", close);
  // The theme's shortcuts would leave the page, or open the search behind the dialog.
  part("").addEventListener("keydown", (event) => event.stopPropagation());

  return { open, close };
})();
