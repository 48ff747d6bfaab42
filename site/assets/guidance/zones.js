// The zones of IMO MSC.1/Circ.1228, which decide no verdict. Its wave period is the one timed by
// stopwatch (1.4) and its wave length the average (4.2.2.1), so both are those of Tz.
"use strict";

Guidance.zones = (() => {
  const GRAVITY = 9.81; // m/s²
  const KNOT = 1852 / 3600; // m/s

  // Roll frequency squared is proportional to GM. Null where the study gives no period.
  function rollPeriod({ tables, share }) {
    const [one, other = one] = tables.map((table) => table.rollPeriod);
    return one && other ? ((1 - share) / one ** 2 + share / other ** 2) ** -0.5 : null;
  }

  // Each zone has a `depth` at (speed, heading) that is positive inside it, or a reason for `none`.
  function inSystem({ atlas, loading }, { hs, tp }) {
    const period = tp / atlas.tpPerTz;
    const rules = atlas.handling.imo_zones;
    const celerity = (GRAVITY * period) / (2 * Math.PI);
    const along = (speed, heading) => speed * Math.cos((heading * Math.PI) / 180);
    const metPerWave = (speed, heading) => Math.abs(1 - (along(speed, heading) * KNOT) / celerity);
    const astern = (heading) => 1 - heading / rules.stern_sector;
    const between = (low, value, high) => Math.min(value - low, high - value);
    const roll = rollPeriod(loading);
    const resonance = (name, rolls) => {
      if (!roll) return { name, none: "the study gives no roll period" };
      const [low, high] = [1, -1].map(
        (side) => period / (rolls * roll * (1 + side * rules.resonance_band)),
      );
      return { name, depth: (speed, heading) => between(low, metPerWave(speed, heading), high) };
    };
    const surfing = rules.surf_riding_speed * Math.sqrt(atlas.length);
    const [soonest, latest] = rules.high_wave_encounter;
    const high =
      celerity * period > rules.high_wave_length * atlas.length &&
      hs > rules.high_wave_height * atlas.length;
    return [
      {
        name: "Surf-riding and broaching",
        depth: (speed, heading) => Math.min(astern(heading), along(speed, heading) / surfing - 1),
      },
      high
        ? {
            name: "Successive high waves",
            depth: (speed, heading) =>
              Math.min(
                astern(heading),
                between(1 / latest, metPerWave(speed, heading), 1 / soonest),
              ),
          }
        : { name: "Successive high waves", none: "these waves are too low or too short" },
      resonance("Synchronous or parametric roll", 1),
      resonance("Parametric roll", 0.5),
    ];
  }

  // She is in a zone if she is in it for any wave system that is not small. Headings run right round.
  function inSea(consultation) {
    const { foldHeading } = Guidance.sailingConditions;
    const systems = consultation.systems.filter((each, _, all) => !Guidance.crossing.isSmall(each, all));
    const found = systems.map((system) => inSystem(consultation, system));
    return found[0].map((zone, index) => {
      const parts = systems
        .map(({ offset }, i) => ({ offset, depth: found[i][index].depth }))
        .filter((part) => part.depth);
      const depth = (speed, heading) =>
        parts.reduce(
          (most, part) => Math.max(most, part.depth(speed, foldHeading(heading + part.offset))),
          -Infinity,
        );
      return { ...(parts.length ? { name: zone.name, depth } : zone), letter: "ABCD"[index] };
    });
  }

  return { inSea };
})();
