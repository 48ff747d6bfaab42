// One loading in today's sea, judged against one criterion, as in guidance/outlook.py.
"use strict";

Guidance.Outlook = (() => {
  const { NoFigure, inSeas, rolls } = Guidance.seas;
  const { totalHeight, isSmall, hasPeriod } = Guidance.crossing;
  const { ratesAt, upperAt } = Guidance.sailingConditions;
  const { margin, tpPerTz } = Guidance.data;

  function ifInAtlas(loading, systems) {
    try {
      return [inSeas(loading, systems)];
    } catch (error) {
      if (!(error instanceof NoFigure)) throw error;
      return [];
    }
  }

  // The other seas within the margin that the atlas has, and whether that is all of them.
  // With swells there is one: the total Hs is raised, and each system is at its worst period.
  function withinMargin(loading, systems, periodMargin) {
    if (systems.length === 1) {
      const [{ hs, tp }] = systems;
      const seas = [0, margin.hs]
        .flatMap((higher) =>
          [0, -1, 1].map((side) => ({ hs: hs + higher, tp: tp + side * margin.period * periodMargin })),
        )
        .slice(1);
      const found = seas.flatMap((sea) => ifInAtlas(loading, [sea]));
      return [found, found.length === seas.length];
    }
    const margins = systems.map((_, index) => (index ? margin.period : periodMargin));
    const hasPeriods = systems.every(
      (system, i) =>
        isSmall(system, systems) ||
        loading.tables.every((table) =>
          [-1, 1].every((side) => hasPeriod(table, system.tp + side * margins[i])),
        ),
    );
    for (const higher of [margin.hs, 0]) {
      const scale = 1 + higher / totalHeight(systems);
      const worse = systems.map((each, i) => ({ ...each, hs: each.hs * scale, tpMargin: margins[i] }));
      const found = ifInAtlas(loading, worse);
      if (found.length) return [found, hasPeriods && higher > 0];
    }
    return [[], false];
  }

  // Her critical waves, and the offsets of the systems that must be kept off the beam.
  function steepWaves(loading, systems, limit) {
    const count = ({ hs, tp }) => Guidance.beam.steepWaves(loading, hs, tp / tpPerTz);
    const [alone, hs] = [systems.map(count), totalHeight(systems)];
    const tp = hs / Math.sqrt(systems.reduce((sum, each) => sum + (each.hs / each.tp) ** 2, 0));
    const met = [...alone, count({ hs, tp })].filter(Boolean);
    const holding = systems.filter((each, i) => !isSmall(each, systems) || alone[i]?.per_hour > limit);
    return [met.sort((a, b) => b.per_hour - a.per_hour)[0] ?? null, holding.map((each) => each.offset)];
  }

  return class {
    // `limit` and `lasting` are in capsizes per hour, and `periodMargin` in seconds of Tp.
    constructor(loading, systems, periodMargin, limit, lasting) {
      const polar = inSeas(loading, systems);
      const [others, isWhole] = withinMargin(loading, systems, periodMargin);
      const [waves, beamOffsets] = steepWaves(loading, systems, limit);
      this.limit = limit;
      this.polar = polar;
      this.nearby = [polar, ...others];
      this.marginLeavesAtlas = !isWhole;
      this.steepWaves = waves;
      this.hasSteepBeam = waves?.per_hour > limit;
      this.prospect = {
        speeds: polar.speeds,
        headings: polar.headings,
        upper: polar.upper,
        limit,
        margin: others.map((each) => each.upper),
        rolls: rolls(loading, systems, polar),
        beamWaves: this.hasSteepBeam ? waves.per_hour : 0,
        beamOffsets,
        lasting,
      };
    }

    // A missing bound decides nothing.
    verdict(speed, heading, polar = this.polar) {
      const { lower, upper } = ratesAt(polar, speed, heading);
      return lower > this.limit ? "fail" : upper <= this.limit ? "pass" : "undetermined";
    }

    steepBeam(heading) {
      return Guidance.orders.steepBeam(this.prospect, heading);
    }

    plainlyPasses(speed, heading) {
      return upperAt(this.polar, speed, heading) <= this.limit && !this.steepBeam(heading);
    }

    inNarrowGap(speed, heading) {
      if (!this.plainlyPasses(speed, heading)) return false;
      const { speeds } = this.polar;
      const passes = (faster, turn) => {
        const held = Math.min(Math.max(speed + faster, speeds[0]), speeds.at(-1));
        return this.plainlyPasses(held, heading + turn);
      };
      const roomToTurn = passes(0, -margin.heading) || passes(0, margin.heading);
      return !(roomToTurn && (passes(-margin.speed, 0) || passes(margin.speed, 0)));
    }

    // The worst verdict in the seas within the margin that the atlas has.
    verdictNearby(speed, heading) {
      const verdicts = this.nearby.map((polar) => this.verdict(speed, heading, polar));
      return ["fail", "undetermined"].find((each) => verdicts.includes(each)) ?? "pass";
    }
  };
})();
