// Numbers as a reader sees them, as in core/numbers.py. Bounds are rounded outward.
"use strict";

(window.Guidance ??= {}).numbers = (() => {
  const HOURS_PER_YEAR = 8766;
  const NO_BREAK = "\u00a0";

  const isUnknown = (value) => value === null || Number.isNaN(value);

  function number(value, unit = "", decimals = null) {
    if (isUnknown(value)) return "unknown";
    const fixed = decimals === null ? String(Number(value.toFixed(3))) : value.toFixed(decimals);
    const text = fixed.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
    return text.replace("-", "−") + (/^[a-z]/i.test(unit) ? NO_BREAK : "") + unit;
  }

  // To so many digits, by Math.floor, round or ceil. Twelve come first, to shed binary noise.
  function rounded(value, digits, direction) {
    const [mantissa, exponent] = value.toExponential(11).split("e");
    const kept = direction(Number(`${mantissa}e${digits - 1}`));
    return Number(`${kept}e${Number(exponent) - digits + 1}`);
  }

  // Rounded towards the greater risk.
  function odds(probability) {
    if (isUnknown(probability)) return "unknown";
    if (probability > 0.9) return "near certainty";
    if (probability > 0.5) return `1 in ${rounded(1 / probability, 2, Math.floor)}`;
    if (probability < 1e-9) return "under 1 in a billion";
    return among(Math.floor(rounded(1 / probability, 2, Math.floor)));
  }

  function among(oneIn) {
    if (oneIn >= 1e9) return `1 in ${oneIn / 1e9} billion`;
    return oneIn >= 1e6 ? `1 in ${oneIn / 1e6} million` : `1 in ${number(oneIn)}`;
  }

  function atMost(upper) {
    const said = odds(upper);
    if (said === "unknown" || said.startsWith("under")) return said;
    return said.startsWith("near") ? `possibly ${said}` : `up to ${said}`;
  }

  // A lower bound, rounded towards the lesser risk.
  function atLeast(lower) {
    if (isUnknown(lower) || lower < 1e-9) return odds(lower);
    return among(Math.max(1.1, rounded(1 / lower, 2, Math.ceil)));
  }

  const counted = (count, noun) => number(count, count === 1 ? noun : `${noun}s`);

  function duration(hours) {
    if (isUnknown(hours)) return "unknown";
    if (hours >= HOURS_PER_YEAR) return "over a year";
    if (hours < 1 / 60) return "under a minute";
    if (hours < 1) return counted(Math.floor(rounded(hours * 60, 12, Math.round)), "minute");
    if (hours < 72) return counted(rounded(hours, 2, Math.floor), "hour");
    return counted(Math.floor(hours / 24), "day");
  }

  const sea = (hs, tp) =>
    `Hs${NO_BREAK}${number(Number(hs.toFixed(2)), "m")}, ` +
    `Tp${NO_BREAK}${number(Number(tp.toFixed(1)), "s")}`;

  function relativeHeading(heading) {
    const exact = Math.abs(((((heading + 180) % 360) + 360) % 360) - 180);
    const folded = exact % 0.5 ? Math.floor(exact + 0.5 + 1e-9) : exact;
    const named = { 0: "dead astern", 90: "on the beam", 180: "dead ahead" };
    const [angle, end] = folded > 90 ? [180 - folded, "bow"] : [folded, "stern"];
    return named[folded] ?? `${number(angle, "°")} off the ${end}`;
  }

  const compass = (degrees) =>
    `${String(Math.floor(degrees + 0.5 + 1e-9) % 360).padStart(3, "0")}°`;

  return {
    number,
    odds,
    atMost,
    atLeast,
    counted,
    duration,
    sea,
    relativeHeading,
    compass,
  };
})();
