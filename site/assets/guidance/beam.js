// Beam seas that can hold her critical wave, as in risk/beam_seas.py and sea/steep_waves.py.
"use strict";

Guidance.beam = (() => {
  const { ON_GRID, foldHeading } = Guidance.sailingConditions;
  const { sector, leastRate, quadrature } = Guidance.data.beam;
  const [SCALE, SHAPE, SPAN] = [1.05, 2.39, 4];

  // The standard normal distribution: a series in the middle, a continued fraction in the tails.
  function normal(x) {
    const [size, density] = [Math.abs(x), Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI)];
    let nested = size < 3 ? 1 : size;
    for (let term = 60; term > 0; term--) {
      nested = size < 3 ? 1 + (nested * size * size) / (2 * term + 1) : size + term / nested;
    }
    const tail = size < 3 ? 0.5 - density * size * nested : density / nested;
    return x < 0 ? tail : 1 - tail;
  }

  // How many waves of at least the critical height and steepness she meets in an hour, beam on.
  function perHour(wave, hs, tz) {
    const steepness = wave.steepness / (0.0202 + (0.826 * hs) / tz ** 2);
    let share = 0;
    for (const [node, weight] of quadrature) {
      const height = wave.height / (0.715 * hs) + (SPAN * (node + 1)) / 2;
      const mean =
        height <= 1.7
          ? 0.024 - 1.065 * height + 0.585 * height ** 2
          : 0.32 * Math.atan(3.14 * (height - 1.7)) - 0.096;
      const variance = Math.max(0.325 - 0.21 * Math.atan(2 * (height - 1.4)), 1e-6);
      const steeper = normal((mean - Math.log(steepness)) / Math.sqrt(variance));
      const power = (height / SCALE) ** SHAPE;
      share += (SPAN / 2) * weight * (SHAPE / height) * power * Math.exp(-power) * steeper;
    }
    return Math.max((share * 3600) / tz, leastRate);
  }

  // Of the loadings used that have a critical wave, the one that meets it most often; or null.
  const steepWaves = (loading, hs, tz) =>
    loading.tables
      .flatMap((table) => table.criticalWave ?? [])
      .map((wave) => ({ critical_height: wave.height, per_hour: perHour(wave, hs, tz) }))
      .sort((a, b) => b.per_hour - a.per_hour)[0] ?? null;

  function onTheBeam(heading, within = 0) {
    const [folded, reach] = [foldHeading(heading), within + ON_GRID];
    return folded >= sector[0] - reach && folded <= sector[1] + reach;
  }

  return { sector, steepWaves, onTheBeam };
})();
