// What is laid over the polar plot: the order, own ship, the IMO zones and the veil.
"use strict";

Guidance.marks = (() => {
  const { svg } = Guidance;
  const { union, modulo, settled } = Guidance.sailingConditions;
  const { sample, outlines, edges } = Guidance.contours;

  const BEARING_STEP = 3; // degrees; finer steps are not visible
  const SPEED_STEPS = 16;
  const DOT = 19;

  // Right round, as she turns to starboard.
  const headingOf = (bearing) => modulo(180 - bearing);

  const subdivided = (axis, step) =>
    axis.flatMap((start, index) => {
      const span = (axis[index + 1] ?? start) - start;
      const count = Math.ceil(span / step) || 1;
      return Array.from({ length: count }, (_, part) => start + (span * part) / count);
    });

  // The lines of a mesh by (speed, bearing), which include these speeds and headings.
  function meshLines(speeds, headings) {
    const bearings = headings.map((heading) => settled(180 - modulo(heading)));
    return [
      subdivided(speeds, speeds.at(-1) / SPEED_STEPS),
      subdivided(union(bearings, -180, 0, 180), BEARING_STEP),
    ];
  }

  function traced(dial, chains, attributes) {
    const lines = chains.map((chain) => chain.map((point) => [point.row, point.column]));
    return svg("path", { d: dial.path(lines), ...attributes });
  }

  const steepLabels = (dial, [offset]) =>
    [offset + 90, offset - 90].map((bearing) => {
      const [x, y] = dial.point(dial.fastest / 2, bearing);
      return svg("text", { class: "ring steep", x, y: y - 40 }, "Steep waves");
    });

  // A veil over the simulated speeds that she cannot make in this sea.
  function veil(dial, speeds, speedLimit) {
    const { slowest = 0, fastest = null } = speedLimit ?? {};
    return [
      [speeds[0], Math.min(slowest, dial.fastest)],
      [Math.max(fastest ?? Infinity, speeds[0]), dial.fastest],
    ]
      .filter(([from, to]) => from < to)
      .map((ends) => {
        const [inner, outer] = ends.map((speed) => dial.radius(speed));
        return svg("circle", {
          class: "veil",
          r: (inner + outer) / 2,
          "stroke-width": outer - inner,
        });
      });
  }

  // A zone's outline, with its letter on either side; nothing if it is off the plot.
  function zoneOutline(dial, zone) {
    const [rows, columns] = meshLines(union(0, dial.fastest), [0, 180]);
    const mesh = sample(rows, columns, (i, j) => zone.depth(rows[i], headingOf(columns[j])));
    const middles = [1, -1].flatMap((sign) => {
      const inside = columns.flatMap((bearing, j) =>
        rows
          .filter((_, i) => sign * bearing >= 0 && mesh.values[i * columns.length + j] > 0)
          .map((speed) => [speed, bearing]),
      );
      const clearOfHub = inside.filter(([speed]) => speed > dial.fastest / 8);
      const places = clearOfHub.length ? clearOfHub : inside;
      return places.length ? [places[places.length >> 1]] : [];
    });
    if (!middles.length) return [];
    const letters = middles.map(([speed, side]) => {
      const [x, y] = dial.point(speed, side);
      const disc = svg("circle", { cx: x, cy: y, r: DOT });
      return svg("g", { class: "letter" }, disc, svg("text", { x, y }, zone.letter));
    });
    const area = traced(dial, outlines(mesh, 0), { class: "area" });
    const edge = edges(mesh, 0);
    const lines = ["halo", "line"].map((look) => traced(dial, edge, { class: look }));
    return [svg("g", { class: "zone", "data-letter": zone.letter }, area, ...lines, ...letters)];
  }

  // The order with its room to err, own ship, and the way from the one to the other.
  function order(dial, { own, north, outlook }, { advice, present }) {
    const { speeds } = outlook.polar;
    const shown = (speed) => Math.min(speed, dial.fastest * 1.06); // just off the rim, if beyond it
    const marker = (look, speed, bearing) => {
      const [cx, cy] = dial.point(shown(speed), bearing);
      return svg("circle", { class: look, cx, cy, r: look === "own" ? 15 : 22 });
    };
    const lines = (look, points) =>
      [`${look} halo`, look].map((each) => svg("path", { class: each, d: dial.path([points]) }));
    const arc = (speed, from, by) => subdivided([0, 1], 1 / 60).map((at) => [speed, from + at * by]);
    const now = own && own.wavesFrom - own.course;
    const ownShip = own ? [marker("own", own.speed, now)] : [];
    if (!advice) return ownShip;

    const bearing = 180 - ("course" in advice ? north + advice.course : advice.heading);
    const { heading: degrees, speed: knots } = Guidance.data.margin;
    const slow = Math.max(advice.speed - knots, speeds[0]);
    const fast = Math.min(advice.speed + knots, speeds.at(-1));
    const room = [...arc(slow, bearing - degrees, 2 * degrees), ...arc(fast, bearing + degrees, -2 * degrees)];
    const way = own && Guidance.wording.isChange(advice, present) && [
      [shown(own.speed), now],
      ...arc(advice.speed_first ? advice.speed : shown(own.speed), now, -advice.turn),
      [advice.speed, bearing],
    ];
    const [x, y] = dial.point(advice.speed, bearing);
    const [, ownY] = way ? dial.point(shown(own.speed), now) : [0, 0]; // the label keeps clear of her
    const course = "course" in advice ? Guidance.numbers.compass(advice.course) : "";
    return [
      ...lines("way room", [...room, room[0]]),
      ...(way ? lines("way", way) : []),
      marker("advised", advice.speed, bearing),
      svg("text", { class: "ring course", x, y: y + (y > ownY ? 78 : -78) }, course),
      ...ownShip,
    ];
  }

  return { DOT, headingOf, meshLines, traced, steepLabels, veil, zoneOutline, order };
})();
