// The answer to one question, with the keys of `capsize-atlas guide --json`: guidance/answer.py.
"use strict";

Guidance.Consultation = (() => {
  const { Outlook, crossing, orders, wording } = Guidance;
  const { NoFigure, byGm, isBelow, hasFarSeas, infersBound } = Guidance.seas;
  const { modulo, settled } = Guidance.sailingConditions;
  const { roundTheCircle, turnBetween } = Guidance.room;
  const { headingAfter, courseAfter, manoeuvre } = Guidance.advice;

  function chooseLoading(tables, { loading, gm }) {
    if (gm !== null) return byGm(tables, gm);
    const table = tables.find((each) => each.name === loading);
    if (table) return { tables: [table], share: 0 };
    throw new NoFigure("This loading has no simulated runs, so the atlas has no rates for it.");
  }

  // The seas that have a height. Those of one period and direction are one: variances add.
  function waveSystems([wind, ...swells]) {
    const systems = [{ hs: wind.hs, tp: wind.tp, offset: 0 }];
    for (const { hs, tp, waves_from } of swells) {
      if (hs <= Guidance.data.swell.least) continue;
      const offset = modulo(wind.waves_from - waves_from);
      const twin = systems.find((each) => each.tp === tp && each.offset === offset);
      if (twin) twin.hs = Math.hypot(twin.hs, hs);
      else systems.push({ hs, tp, offset });
    }
    return systems;
  }

  return class {
    // Throws NoFigure for a sea or loading outside the atlas.
    constructor(atlas, question) {
      const { wavesFrom, course, speed } = question;
      const tp = question.tp ?? question.tz * atlas.tpPerTz;
      this.atlas = atlas;
      this.question = question;
      this.seas = [{ hs: question.hs, tp, waves_from: wavesFrom }, ...question.swells];
      this.systems = waveSystems(this.seas);
      this.hs = crossing.totalHeight(this.systems);
      this.criterion = atlas.criteria.find((criterion) => criterion.name === question.criterion);
      this.allowed = -Math.log1p(-this.criterion.probability); // capsizes expected at the limit
      this.loading = chooseLoading(atlas.tables, question);
      this.doubts = this.loading.tables.flatMap((table) => table.doubts);
      this.own = [wavesFrom, course, speed].includes(null) ? null : { wavesFrom, course, speed };
      this.sailing = this.own && { speed, heading: headingAfter(this.own, 0) };
      this.north = wavesFrom === null ? 0 : 180 - wavesFrom; // her heading on the course 000°
      try {
        this.outlook = this.outlookIn(this.systems);
      } catch (error) {
        if (error instanceof NoFigure) error.refuge = this.refuge();
        throw error;
      }
    }

    outlookIn(systems) {
      const { atlas, question, allowed } = this;
      const margin = atlas.margin.period * (question.tp ? 1 : atlas.tpPerTz);
      const rates = [allowed / this.criterion.hours, allowed / question.hours];
      return new Outlook(this.loading, systems, margin, ...rates);
    }

    // Above the atlas, the least dangerous course of its highest sea, in words. Otherwise null.
    refuge() {
      const highest = Math.min(...this.loading.tables.map((table) => table.hs.at(-1)));
      if (this.hs <= highest) return null;
      try {
        const lower = this.systems.map((each) => ({ ...each, hs: (each.hs * highest) / this.hs }));
        const order = orders.refuge(this.outlookIn(lower).prospect, this.hs, this.sailing, this.north);
        return order && wording.aboveTheAtlas(highest, { ...order, ...this.course(order.heading) });
      } catch (error) {
        if (!(error instanceof NoFigure)) throw error;
        return null;
      }
    }

    course(heading) {
      if (this.question.wavesFrom === null) return {};
      return { course: modulo(settled(heading - this.north)) };
    }

    answer() {
      const { question, loading, outlook } = this;
      const { ship, notional, identity, rollAngle } = this.atlas;
      const { probability, hours, statement } = this.criterion;
      const winds = loading.tables.map((table) => table.wind);
      const facts = {
        ship,
        notional,
        identity,
        loadings: loading.tables.map((table) => table.name),
        gm: question.gm,
        hs: question.hs,
        tp: this.seas[0].tp,
        seas: this.seas,
        hours: question.hours,
        criterion: question.criterion,
        limit: { probability, hours, statement },
        flags: this.flags(),
        warnings: loading.tables.flatMap((table) => table.warnings),
        doubts: this.doubts,
        steep_waves: outlook.steepWaves,
        roll_angle: outlook.prospect.rolls ? rollAngle : null,
        wind: winds.every(Boolean) ? [...new Set(winds)].join("; ") : null,
        cells: this.table(),
        ...this.advice(),
      };
      const notes = facts.flags.map((flag) => this.atlas.notes[flag]);
      return { ...facts, badge: wording.badge(facts), summary: wording.summary(facts), notes };
    }

    flags() {
      const { atlas, question, systems, outlook } = this;
      const { tables } = this.loading;
      const met = tables.flatMap((table) => systems.map((sea) => [table, sea]));
      const inside = met.filter(([table, sea]) => crossing.hasPeriod(table, sea.tp));
      const raised = {
        "crossing-seas": systems.length > 1,
        "swell-period": inside.length < met.length,
        "steep-beam": outlook.hasSteepBeam,
        "between-loadings": tables.length > 1,
        "below-atlas": tables.some((table) => isBelow(table, this.hs)),
        "coarse-seas": inside.some(([table, sea]) => hasFarSeas(table, sea, atlas.trustedSteps)),
        "older-atlas": inside.some(
          ([table, sea]) => infersBound(table, sea) || (systems.length > 1 && !table.storesBound),
        ),
        "coarse-courses": tables.some((table) => table.hasInnerGap),
        "missing-headings": tables.some((table) => !table.spansHeadings),
        "too-steep": systems.some(({ hs, tp }) => hs > atlas.steepestHsPerTp2 * tp ** 2),
        "margin-leaves-atlas": outlook.marginLeavesAtlas,
        "limit-untested": outlook.limit < atlas.lowestTestedRate,
        "other-criterion": question.criterion !== atlas.adviceCriterion,
      };
      return Object.keys(raised).filter((flag) => raised[flag]);
    }

    cell(speed, heading) {
      return Guidance.cells(this, [speed], [heading])[0];
    }

    // In crossing seas port and starboard differ, so each heading is given on both sides.
    table() {
      const { speeds, headings } = this.outlook.polar;
      if (this.systems.length === 1) return Guidance.cells(this, speeds, headings);
      const simulated = this.loading.tables.flatMap((table) => table.headings);
      const sides = roundTheCircle(simulated, simulated.map((heading) => -heading));
      sides.sort((a, b) => this.course(a).course - this.course(b).course);
      return Guidance.cells(this, speeds, sides).map((cell, at) =>
        Object.assign(cell, this.course(sides[at % sides.length])),
      );
    }

    // Where she is, and the order to give.
    advice() {
      const { own, sailing } = this;
      const { prospect, polar } = this.outlook;
      const choose = (from) => orders.choose(from, this.hs, sailing, this.north);
      // With no bound at all nothing passes, but the estimate may still rank the courses.
      const order = choose(prospect) ?? choose({ ...prospect, upper: polar.best, limit: 0 });
      return {
        present: own && { ...this.cell(own.speed, sailing.heading), course: courseAfter(own, 0) },
        advice: order && this.change(order),
        alternative: null,
      };
    }

    change({ speed, heading }) {
      const { own } = this;
      if (!own) return { ...this.cell(speed, heading), ...this.course(heading) };
      const turn = turnBetween(this.sailing.heading, heading);
      return {
        ...this.cell(speed, heading),
        course: courseAfter(own, turn),
        turn,
        ...manoeuvre(this.outlook, own, turn, speed),
      };
    }
  };
})();
