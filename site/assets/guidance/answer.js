// The answer to one question, with the keys of `capsize-atlas guide --json`: guidance/answer.py.
"use strict";

Guidance.Consultation = class {
  // Throws seas.NoFigure for a sea or loading outside the atlas.
  constructor(atlas, question) {
    const [period, ratio] = question.tp ? [question.tp, 1] : [question.tz, atlas.tpPerTz];
    this.atlas = atlas;
    this.question = question;
    this.tp = period * ratio;
    this.criterion = atlas.criteria.find((criterion) => criterion.name === question.criterion);
    this.allowed = -Math.log1p(-this.criterion.probability); // capsizes expected at the limit
    this.loading = this.chooseLoading();
    this.outlook = new Guidance.Outlook(
      this.loading,
      question.hs,
      period,
      ratio,
      this.allowed / this.criterion.hours,
      atlas.margin,
      this.tp / atlas.tpPerTz,
    );
    const { wavesFrom, course, speed } = question;
    this.own = [wavesFrom, course, speed].includes(null) ? null : { wavesFrom, course, speed };
  }

  chooseLoading() {
    const { loading, gm } = this.question;
    if (gm !== null) return Guidance.seas.byGm(this.atlas.tables, gm);
    const table = this.atlas.tables.find((each) => each.name === loading);
    if (table) return { tables: [table], share: 0 };
    throw new Guidance.seas.NoFigure(
      "This loading has no simulated runs, so the atlas has no rates for it.",
    );
  }

  answer() {
    const { speeds, headings } = this.outlook.polar;
    const { ship, notional, identity } = this.atlas;
    const { probability, hours, statement } = this.criterion;
    const facts = {
      ship,
      notional,
      identity,
      loadings: this.loading.tables.map((table) => table.name),
      gm: this.question.gm,
      hs: this.question.hs,
      tp: this.tp,
      hours: this.question.hours,
      criterion: this.question.criterion,
      limit: { probability, hours, statement },
      flags: this.flags(),
      warnings: this.loading.tables.flatMap((table) => table.warnings),
      doubts: this.loading.tables.flatMap((table) => table.doubts),
      steep_waves: this.outlook.steepWaves,
      cells: speeds.flatMap((speed) => headings.map((heading) => this.cell(speed, heading))),
      ...this.advice(),
    };
    const notes = facts.flags.map((flag) => this.atlas.notes[flag]);
    return { ...facts, summary: Guidance.wording.summary(facts), notes };
  }

  flags() {
    const { atlas, question, loading, outlook } = this;
    const sea = { hs: question.hs, tp: this.tp };
    const raised = {
      "steep-beam": outlook.hasSteepBeam,
      "between-loadings": loading.tables.length > 1,
      "below-atlas": loading.tables.some((table) => Guidance.seas.isBelow(table, question.hs)),
      "coarse-seas": loading.tables.some((table) =>
        Guidance.seas.hasFarSeas(table, sea, atlas.trustedSteps),
      ),
      "older-atlas": loading.tables.some((table) => Guidance.seas.infersBound(table, sea)),
      "coarse-courses": loading.tables.some((table) => table.hasInnerGap),
      "missing-headings": loading.tables.some((table) => !table.spansHeadings),
      "too-steep": question.hs > atlas.steepestHsPerTp2 * this.tp ** 2,
      "margin-leaves-atlas": outlook.marginLeavesAtlas,
      "limit-untested": this.untested("pass"),
      "other-criterion": question.criterion !== atlas.adviceCriterion,
    };
    return Object.keys(raised).filter((flag) => raised[flag]);
  }

  // Whether a verdict rests on rates below the lowest tested: core/verdicts.py.
  untested(verdict, lower) {
    const lowest = this.atlas.lowestTestedRate;
    if (verdict === "pass") return this.outlook.limit < lowest;
    return verdict === "fail" && lower < lowest;
  }

  cell(speed, heading) {
    const rates = Guidance.sailingConditions.ratesAt(this.outlook.polar, speed, heading);
    const known = (value) => (Number.isNaN(value) ? null : value);
    const chance = (rate) => known(-Math.expm1(-rate * this.question.hours));
    return {
      speed,
      heading,
      probability: chance(rates.best),
      lower: chance(rates.lower),
      upper: chance(rates.upper),
      verdict: this.outlook.verdict(speed, heading),
      hours_to_limit: known(this.allowed / rates.upper),
      evidence: this.atlas.evidence[rates.evidence],
      untested: this.untested(this.outlook.verdict(speed, heading), rates.lower),
      margin_verdict: this.outlook.marginVerdict(speed, heading),
      narrow_gap: this.outlook.inNarrowGap(speed, heading),
      steep_beam: this.outlook.steepBeam(heading),
      can_make: Guidance.advice.canMake(this.atlas.handling, this.question.hs, speed),
    };
  }

  // Where she is, the smallest change that passes, and one with more in hand.
  advice() {
    const { options, passing, safest, headingAfter, courseAfter } = Guidance.advice;
    const { outlook, own } = this;
    const choices = options(this.atlas, outlook, this.question.hs, own);
    if (!own) {
      return {
        present: null,
        advice: this.change(safest(choices, outlook)),
        alternative: null,
      };
    }
    const [least, sturdier] = passing(choices, outlook);
    return {
      present: { ...this.cell(own.speed, headingAfter(own, 0)), course: courseAfter(own, 0) },
      advice: this.change(least ?? safest(choices, outlook)),
      alternative: this.change(sturdier),
    };
  }

  change(choice) {
    if (!choice) return null;
    const { speed, heading, turn } = choice;
    if (!this.own) return this.cell(speed, heading);
    return {
      ...this.cell(speed, heading),
      course: Guidance.advice.courseAfter(this.own, turn),
      turn,
      ...Guidance.advice.manoeuvre(this.outlook, this.own, turn, speed),
    };
  }
};
