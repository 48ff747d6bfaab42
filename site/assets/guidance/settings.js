// The form, and the address that mirrors it. A setting that cannot be read is never guessed at.
"use strict";

Guidance.Settings = class {
  static Unreadable = class extends Error {};

  static Incomplete = class extends this.Unreadable {}; // nothing is wrong, but not all is given

  static UNCHOSEN = "none"; // of the loadings
  static SWELL = ["hs", "tp", "from"];
  static LARGEST = 1e6;
  static PAUSE = 200; // ms; changing the address costs as much as a redraw, so it waits for a pause
  static ABOVE_ZERO = [(value) => value > 0, "a number above 0"];
  static DIRECTION = [(value) => value >= 0 && value <= 360, "from 0 to 360 degrees"];

  constructor(form, atlas, onChange) {
    this.form = form;
    this.fields = form.elements;
    this.atlas = atlas;
    this.onChange = onChange;
    this.memory = `capsize-atlas loading of ${atlas.ship}`;
    this.swells = Array.from({ length: atlas.swell.most }, (_, index) =>
      Guidance.Settings.SWELL.map((name) => this.fields[`swell-${index + 1}-${name}`]),
    );
    form.addEventListener("submit", (event) => event.preventDefault());
    // Some of its fields stand beside the plot, outside its element.
    addEventListener("input", ({ target }) => target.form === form && this.edited(target));
    form.addEventListener("click", ({ target }) => {
      if (target.dataset.by)
        this.step(target.parentElement.querySelector("input"), Number(target.dataset.by));
    });
    form.addEventListener("keydown", (event) => {
      const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!by || !event.target.dataset.step) return;
      event.preventDefault();
      this.step(event.target, by);
    });
    // An address with no settings is a link within the page, which leaves them as they are.
    addEventListener("hashchange", () => location.hash.includes("=") && this.load());
  }

  static parse(text) {
    const plain = text.normalize("NFKC").trim().replace("−", "-").replace(",", ".");
    return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  }

  step(input, by) {
    const { step, least = -Infinity, start = 0, wraps } = input.dataset;
    const now = Guidance.Settings.parse(input.value);
    let next = Number.isNaN(now) ? Number(start) : Number((now + by * step).toFixed(6));
    if (wraps) next = Guidance.sailingConditions.modulo(next);
    if (next >= least) input.value = next;
    this.edited(input);
  }

  get byGm() {
    return this.fields.loading.value === "";
  }

  edited(field) {
    const { loading, gm } = this.fields;
    if (field === gm) loading.value = "";
    if (field === loading) this.showGm();
    if (field === gm || field === loading) this.remember();
    clearTimeout(this.saving);
    this.saving = setTimeout(() => this.save(), Guidance.Settings.PAUSE);
    this.onChange();
  }

  showGm() {
    const { loading, gm } = this.fields;
    if (!this.byGm)
      gm.value = this.atlas.tables.find((table) => table.name === this.loadingName())?.gm ?? "";
    gm.toggleAttribute("aria-invalid", false);
  }

  // Options are numbered, since a name may hold characters that HTML does not keep.
  loadingName() {
    return this.atlas.loadingNames[this.fields.loading.value];
  }

  chosenLoading() {
    if (this.fields.loading.value === Guidance.Settings.UNCHOSEN) return {};
    return this.byGm ? { gm: this.fields.gm.value } : { loading: this.loadingName() };
  }

  // A browser may refuse a page its storage. The loading is then asked for each time.
  remember() {
    try {
      localStorage.setItem(this.memory, new URLSearchParams(this.chosenLoading()));
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
    }
  }

  // What was last chosen, if this atlas still has it.
  recalled() {
    try {
      const kept = new URLSearchParams(localStorage.getItem(this.memory) ?? "");
      return kept.has("gm") || this.atlas.loadingNames.includes(kept.get("loading")) ? kept : [];
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      return [];
    }
  }

  // Whatever does not fit is left in the last field, which cannot then be read.
  loadSwells(stated) {
    const { most } = this.atlas.swell;
    const texts = [...stated.slice(0, most - 1), stated.slice(most - 1).join(" ")];
    texts.forEach((text, index) => {
      const [hs = "", tp = "", ...rest] = text.split(",");
      [hs, tp, rest.join(" ")].forEach((value, part) => (this.swells[index][part].value = value));
    });
    if (stated.length) this.swells[0][0].closest("details").open = true;
  }

  load() {
    const address = new URLSearchParams(location.hash.slice(1));
    const { fields, atlas } = this;
    clearTimeout(this.saving);
    this.form.reset();
    if (!address.has("loading") && !address.has("gm")) {
      for (const [name, value] of this.recalled()) address.set(name, value);
    }
    this.loadSwells(address.getAll("swell"));
    for (const name of ["hs", "hours", "waves-from", "course", "speed", "gm"]) {
      if (address.has(name)) fields[name].value = address.get(name);
    }
    fields.kind.value = address.has("tz") ? "tz" : "tp";
    fields.period.value = address.get(fields.kind.value) ?? fields.period.value;
    fields.view.value = address.get("view") === "compass" ? "compass" : "relative";
    fields.imo.checked = address.get("imo") === "1";
    const choose = (select, names) => {
      if (address.has(select.name)) select.value = names.indexOf(address.get(select.name));
    };
    choose(
      fields.criterion,
      atlas.criteria.map((criterion) => criterion.name),
    );
    choose(fields.loading, atlas.loadingNames);
    if (address.has("gm") && !address.has("loading")) fields.loading.value = "";
    if (fields.loading.selectedIndex >= 0) this.showGm();
    this.onChange();
  }

  save() {
    const { fields } = this;
    const settings = {
      ...this.chosenLoading(),
      hs: fields.hs.value,
      [fields.kind.value]: fields.period.value,
      hours: fields.hours.value,
      criterion: this.atlas.criteria[fields.criterion.value]?.name ?? "",
    };
    const optional = {
      "waves-from": fields["waves-from"].value,
      course: fields.course.value,
      speed: fields.speed.value,
      view: fields.view.value === "compass" ? "compass" : "",
      imo: fields.imo.checked ? "1" : "",
    };
    const stated = [
      ...Object.entries(settings),
      ...Object.entries(optional).filter(([, value]) => value),
      ...this.statedSwells().map((swell) => [
        "swell",
        swell.map((field) => field.value.replace(",", ".")).join(","),
      ]),
    ];
    // Browsers limit how often the address may change: Safari throws, and Chromium does nothing.
    const fragment = `#${new URLSearchParams(stated)}`;
    this.saving = setTimeout(() => location.hash === fragment || this.save(), 1000);
    try {
      history.replaceState(null, "", fragment);
    } catch (error) {
      if (error.name !== "SecurityError") throw error;
    }
  }

  statedSwells() {
    return this.swells.filter((swell) => swell.some((field) => field.value.trim()));
  }

  // Throws Unreadable, having marked the fields at fault.
  question() {
    const { ABOVE_ZERO, DIRECTION, LARGEST, UNCHOSEN, Unreadable, Incomplete, parse } = Guidance.Settings;
    const { fields } = this;
    const [faults, missing] = [[], []];
    const NOT_NEGATIVE = [(value) => value >= 0, "0 or more"];
    this.swells.flat().forEach((field) => field.setAttribute("aria-invalid", false));
    const judge = (field, isGood, fault) => {
      field.setAttribute("aria-invalid", !isGood);
      if (!isGood) faults.push(fault);
    };
    const read = (field, words, [isValid, demand], optional = false) => {
      const value = field.value.trim() ? parse(field.value) : null;
      if (value === null && !optional) missing.push(words);
      const isGood = value === null || (Math.abs(value) <= LARGEST && isValid(value));
      judge(field, isGood, `${Guidance.wording.capitalised(words)} must be ${demand}.`);
      return value;
    };
    for (const select of [fields.loading, fields.criterion]) {
      judge(
        select,
        select.selectedIndex >= 0,
        `This atlas lacks the ${select.name} asked for: choose one.`,
      );
    }
    const byGm = this.byGm && fields.loading.selectedIndex >= 0;
    if (fields.loading.value === UNCHOSEN) missing.push("the loading");
    const swells = this.statedSwells();
    const question = {
      hs: read(fields.hs, "wave height", ABOVE_ZERO),
      [fields.kind.value]: read(fields.period, "the period", ABOVE_ZERO),
      loading: byGm ? null : this.loadingName(),
      gm: byGm ? read(fields.gm, "GM", [() => true, "a number"]) : null,
      hours: read(fields.hours, "exposure", ABOVE_ZERO),
      criterion: this.atlas.criteria[fields.criterion.value]?.name,
      wavesFrom: read(fields["waves-from"], "the waves' direction", DIRECTION, !swells.length),
      course: read(fields.course, "course", DIRECTION, true),
      speed: read(fields.speed, "speed", NOT_NEGATIVE, true),
      swells: swells.map(([height, period, from]) => {
        const hs = read(height, "the swell's height", NOT_NEGATIVE);
        return {
          hs,
          tp: read(period, "the swell's period", hs ? ABOVE_ZERO : NOT_NEGATIVE),
          waves_from: read(from, "the swell's direction", DIRECTION),
        };
      }),
    };
    if (faults.length) throw new Unreadable(faults.join(" "));
    if (missing.length) throw new Incomplete(`Still needed: ${[...new Set(missing)].join(", ")}.`);
    return question;
  }
};
