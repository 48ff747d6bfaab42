// One loading in today's sea, judged against one criterion, as in guidance/outlook.py.
"use strict";

Guidance.Outlook = class {
  // `margin` is {hs, period, heading, speed}: how far off each may be. `limit` is in capsizes per
  // hour.
  constructor(loading, hs, period, tpPerPeriod, limit, margin, tz) {
    const { NoFigure, inSea } = Guidance.seas;
    this.limit = limit;
    this.margin = margin;
    this.polar = inSea(loading, hs, period * tpPerPeriod);
    this.steepWaves = Guidance.beam.steepWaves(loading, hs, tz);
    this.hasSteepBeam = this.steepWaves?.per_hour > limit;
    this.nearby = [];
    this.marginLeavesAtlas = false;
    for (const higher of [0, margin.hs]) {
      for (const longer of [0, -margin.period, margin.period]) {
        try {
          this.nearby.push(inSea(loading, hs + higher, (period + longer) * tpPerPeriod));
        } catch (error) {
          if (!(error instanceof NoFigure)) throw error;
          this.marginLeavesAtlas = true;
        }
      }
    }
  }

  // A missing bound decides nothing.
  verdict(speed, heading, polar = this.polar) {
    const { lower, upper } = Guidance.sailingConditions.ratesAt(polar, speed, heading);
    return lower > this.limit ? "fail" : upper <= this.limit ? "pass" : "undetermined";
  }

  steepBeam(heading) {
    return this.hasSteepBeam && Guidance.beam.onTheBeam(heading);
  }

  // A rate, with each critical wave on a steep beam counted as a capsize.
  danger(rate, heading) {
    return this.steepBeam(heading) ? rate + this.steepWaves.per_hour : rate;
  }

  plainlyPasses(speed, heading) {
    return this.verdict(speed, heading) === "pass" && !this.steepBeam(heading);
  }

  inNarrowGap(speed, heading) {
    if (!this.plainlyPasses(speed, heading)) return false;
    const [{ speeds }, margin] = [this.polar, this.margin];
    const passes = (faster, turn) => {
      const held = Math.min(Math.max(speed + faster, speeds[0]), speeds.at(-1));
      return this.plainlyPasses(held, heading + turn);
    };
    const roomToTurn = passes(0, -margin.heading) || passes(0, margin.heading);
    return !(roomToTurn && (passes(-margin.speed, 0) || passes(margin.speed, 0)));
  }

  // The highest upper bound within the margin; unknown if the atlas lacks one of those seas.
  marginUpper(speed, heading) {
    if (this.marginLeavesAtlas) return NaN;
    return Math.max(...this.nearby.map((polar) => Guidance.sailingConditions.upperAt(polar, speed, heading)));
  }

  marginVerdict(speed, heading) {
    if (this.nearby.some((polar) => this.verdict(speed, heading, polar) === "fail")) return "fail";
    return this.marginUpper(speed, heading) <= this.limit ? "pass" : "undetermined";
  }
};
