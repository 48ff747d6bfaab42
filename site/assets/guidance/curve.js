// The chart of one sailing condition's capsize rate over Hs, with the rates that were counted.
"use strict";

Guidance.curveChart = (() => {
  const { svg, numbers } = Guidance;

  const [LEFT, RIGHT, TOP, BOTTOM] = [52, 408, 28, 232];
  const [LOWEST, HIGHEST] = [-12, 3]; // powers of ten
  const SAME_PERIOD = 0.1; // in ln Tp
  const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

  const power = (exponent) =>
    `10${String(exponent).replace(/./g, (each) => SUPERSCRIPTS[each] ?? "⁻")}`;
  const text = (x, y, look, words) => svg("text", { x, y, class: look }, words);
  const path = (look, d) => svg("path", { class: look, d });

  function scales(curve, counts, present, limit) {
    const known = (rates) => rates.filter((rate) => rate > 0).map(Math.log10);
    const ends = counts.flatMap(({ lower, upper }) => [lower, upper]);
    const rates = known([limit * 10, limit / 100, present.upper / 10, present.best, ...ends]);
    const least = Math.min(Math.max(Math.min(...rates), LOWEST), Math.log10(limit / 10));
    const most = Math.max(...rates, ...known(curve.map((point) => point.upper)));
    const [low, high] = [Math.floor(least), Math.ceil(Math.min(most, HIGHEST))];
    const top = 1.03 * Math.max(...[...curve, ...counts].map((each) => each.hs));
    return {
      low,
      high,
      top,
      x: (hs) => LEFT + ((RIGHT - LEFT) * hs) / top,
      // A little beyond the frame at most, which cuts it off.
      y: (rate) => {
        const share = (Math.log10(rate) - low) / (high - low);
        return BOTTOM + (TOP - BOTTOM) * Math.min(Math.max(share, -1), 2);
      },
    };
  }

  function axes({ low, high, top, x, y }, name) {
    const multiples = (from, to, step) =>
      Guidance.orders.range(Math.ceil(from / step), Math.floor(to / step) + 1, 1).map((n) => n * step);
    const decades = multiples(low, high, Math.ceil((high - low) / 7));
    const heights = multiples(0, top, [0.5, 1, 2, 5].find((step) => top <= 9 * step) ?? 10);
    return [
      ...decades.flatMap((each) => [
        path("grid", `M${LEFT} ${y(10 ** each)}H${RIGHT}`),
        text(LEFT - 6, y(10 ** each), "end", power(each)),
      ]),
      ...heights.flatMap((hs) => [
        path("grid", `M${x(hs)} ${TOP}V${BOTTOM}`),
        text(x(hs), BOTTOM + 13, "", numbers.number(hs)),
      ]),
      text(4, 10, "start", "Capsizes an hour"),
      text((LEFT + RIGHT) / 2, BOTTOM + 32, "", `${name}, m`),
    ];
  }

  // The stretches of the curve in which all of these rates are known.
  function stretches(curve, ...names) {
    const found = [[]];
    for (const point of curve) {
      if (names.some((name) => Number.isNaN(point[name]))) found.push([]);
      else found.at(-1).push(point);
    }
    return found.filter((stretch) => stretch.length);
  }

  function fitted(curve, { x, y }) {
    const along = (points, name) => points.map((at) => `${x(at.hs)} ${y(at[name])}`).join("L");
    const bands = stretches(curve, "lower", "upper").map(
      (points) => `M${along(points, "upper")}L${along([...points].reverse(), "lower")}Z`,
    );
    const line = (name) => stretches(curve, name).map((points) => `M${along(points, name)}`);
    return [
      path("band", bands.join("")),
      ...["lower", "upper", "best"].map((name) => path(name, line(name).join(""))),
    ];
  }

  // With no capsize a count has only an upper bound, and with no survivor it may have only a lower.
  function counted(count, tp, { x, y }) {
    const { hs, rate, lower, upper } = count;
    const isNear = Math.abs(Math.log(count.tp / tp)) <= SAME_PERIOD;
    const arrow = (bound, tip) => path("sign", `M${x(hs) - 4.5} ${y(bound)}h9l-4.5 ${tip}z`);
    const marks = rate
      ? [
          path("bar", `M${x(hs)} ${y(lower)}V${y(upper ?? Infinity)}`),
          svg("circle", { class: "sign", cx: x(hs), cy: y(rate), r: 3.5 }),
        ]
      : [count.capsizes ? arrow(lower, -8) : arrow(upper, 8)];
    const sailing = `${numbers.number(count.speed, "kn")}, ${numbers.relativeHeading(count.heading)}`;
    const said = `${numbers.sea(hs, count.tp)}, ${sailing}: ${count.capsizes} of ${count.runs} capsized`;
    return svg("g", { class: isNear ? "count" : "count other" }, svg("title", {}, said), ...marks);
  }

  // `sea` is {hs, tp}, and `limit` is in capsizes per hour. `name` is that of the height.
  return ({ curve, counts, sea, limit, name }) => {
    const present = curve.find((point) => point.hs === sea.hs);
    const scale = scales(curve, counts, present, limit);
    const [at, level] = [scale.x(sea.hs), scale.y(limit)];
    const box = { x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP };
    const label = `The fitted capsize rate over ${name}, with its bounds, the limit and this sea`;
    return svg(
      "svg",
      { class: "curve", viewBox: "0 0 420 274", role: "img", "aria-label": label },
      ...axes(scale, name),
      svg(
        "svg",
        { ...box, viewBox: Object.values(box).join(" ") },
        ...fitted(curve, scale),
        path("allowed", `M${LEFT} ${level}H${RIGHT}`),
        path("present", `M${at} ${TOP}V${BOTTOM}`),
        ...counts.map((count) => counted(count, sea.tp, scale)),
      ),
      text(LEFT + 4, level - 9, "start allowed-name", "Limit"),
      at < 150 // clear of the axis's name
        ? text(at + 4, TOP + 10, "start", "This sea")
        : text(Math.min(at, RIGHT - 20), TOP - 9, "", "This sea"),
    );
  };
})();
