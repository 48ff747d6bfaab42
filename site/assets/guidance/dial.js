// Where each speed and course lies on the plot, and the plot's rulings and labels.
// A bearing is where the waves come from, clockwise from her bow: 0 is head seas, 90 to starboard.
"use strict";

Guidance.svg = (tag, attributes = {}, ...children) => {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...children);
  return element;
};

Guidance.Dial = class {
  static RIM = 376;
  static HUB = 80; // zero speed is off centre, so that its headings can be told apart
  static SNAP = 10;
  static HULL = "M0 -54L11 -34L16 -10V30L12 50H-12L-16 30V-10L-11 -34Z";

  // With `wavesFrom`, north is at the top and the angle is her course; with null, head seas are.
  constructor(fastest, wavesFrom) {
    this.fastest = fastest;
    this.wavesFrom = wavesFrom;
  }

  radius(speed) {
    const { RIM, HUB } = Guidance.Dial;
    return HUB + (RIM - HUB) * (this.fastest ? speed / this.fastest : 1);
  }

  // Clockwise from the top. The function is its own inverse.
  angle(bearing) {
    return this.wavesFrom === null ? bearing : this.wavesFrom - bearing;
  }

  static around(radius, angle) {
    const radians = (angle * Math.PI) / 180;
    return [radius * Math.sin(radians), -radius * Math.cos(radians)];
  }

  point(speed, bearing) {
    return Guidance.Dial.around(this.radius(speed), this.angle(bearing));
  }

  // The simulated sailing condition near a point, or else the nearest knot and degree.
  // Null outside the plot.
  sailingConditionAt(x, y, { speeds, headings }) {
    const { RIM, HUB, SNAP } = Guidance.Dial;
    for (const speed of speeds) {
      for (const bearing of headings.flatMap((heading) => [180 - heading, 180 + heading])) {
        const [cellX, cellY] = this.point(speed, bearing);
        if (Math.hypot(x - cellX, y - cellY) < SNAP) return { speed, bearing };
      }
    }
    const radius = Math.hypot(x, y);
    if (radius > RIM + 30) return null;
    const speed = Math.round((this.fastest * Math.max(0, radius - HUB)) / (RIM - HUB));
    const angle = Math.round((Math.atan2(x, -y) * 180) / Math.PI);
    return {
      speed: Math.min(speed, this.fastest),
      bearing: Guidance.sailingConditions.modulo(this.angle(angle)),
    };
  }

  // Path data for lines of [speed, bearing].
  path(lines) {
    // Whole numbers become text several times as fast as fractions do.
    const tenths = (value) => {
      const whole = Math.round(10 * Math.abs(value));
      return `${value < 0 ? "-" : ""}${(whole / 10) | 0}.${whole % 10}`;
    };
    const place = (node) => {
      const at = this.point(node[0], node[1]);
      return `${tenths(at[0])},${tenths(at[1])}`;
    };
    return lines.map((line) => `M${line.map(place).join("L")}`).join("");
  }

  ringSpeeds() {
    const step = [1, 2, 5, 10].find((each) => this.fastest <= 6 * each) ?? 20;
    const count = Math.max(0, Math.ceil(this.fastest / step - 0.6));
    return [...Array.from({ length: count }, (_, index) => index * step), this.fastest];
  }

  rulings(course, seas = []) {
    const { svg, Dial } = Guidance;
    const { RIM, HUB, HULL, around } = Dial;
    const [tick, spoke] = this.wavesFrom === null ? [15, 45] : [10, 30];
    const spokes = Array.from({ length: 360 / tick }, (_, index) => index * tick).map(
      (angle) => `M${around(angle % spoke ? RIM - 12 : HUB, angle)}L${around(RIM, angle)}`,
    );
    const rings = this.ringSpeeds();
    const pointing = this.wavesFrom === null ? 0 : course;
    return [
      svg("path", { class: "ruling", d: spokes.join("") }),
      ...rings
        .slice(1, -1)
        .map((speed) => svg("circle", { class: "ruling", r: this.radius(speed) })),
      svg("circle", { class: "rim", r: RIM }),
      svg("circle", { class: "rim hub", r: HUB }),
      pointing === null
        ? ""
        : svg("path", { class: "hull", d: HULL, transform: `rotate(${pointing})` }),
      ...rings.map((speed) => {
        const [x, y] = around(this.radius(speed), -spoke / 2);
        const text = Guidance.numbers.number(speed, speed === this.fastest ? "kn" : "");
        return svg("text", { class: "ring", x, y }, text);
      }),
      ...(this.wavesFrom === null ? this.seaLabels() : this.compassLabels(seas)),
    ];
  }

  seaLabels() {
    const { svg, Dial } = Guidance;
    const label = (x, y, text, look) => svg("text", { x, y, class: look }, text);
    const sides = [
      ["Bow", 45, -42],
      ["Beam", 90, -17],
      ["Quarter", 135, 12],
    ].flatMap(([name, bearing, drop]) =>
      [
        ["Stbd", 1, "start"],
        ["Port", -1, "end"],
      ].flatMap(([side, sign, anchor]) => {
        const [x, y] = Dial.around(Dial.RIM + 14, sign * bearing);
        return [
          label(x, y + drop, side, anchor),
          label(x, y + drop + 34, name.toLowerCase(), anchor),
        ];
      }),
    );
    return [
      label(0, -Dial.RIM - 30, "Head seas", "strong"),
      label(0, Dial.RIM + 34, "Following seas", "strong"),
      ...sides,
    ];
  }

  compassLabels(seas) {
    const { svg, Dial, numbers } = Guidance;
    const points = Array.from({ length: 12 }, (_, index) => {
      const [x, y] = Dial.around(Dial.RIM + (index % 3 ? 44 : 28), 30 * index);
      const text = index % 3 ? numbers.compass(30 * index) : "NESW"[index / 3];
      return svg("text", { x, y, class: index % 3 ? "muted" : "strong" }, text);
    });
    const arrow = `M0 ${-Dial.RIM - 76}l-22 -26h13v-16h18v16h13z`;
    const waves = seas.flatMap(({ hs, waves_from }, index) => {
      const look = index ? "waves swell" : "waves";
      return hs ? svg("path", { class: look, d: arrow, transform: `rotate(${waves_from})` }) : [];
    });
    return [...points, ...waves];
  }
};
