// Marching squares on a mesh {rows, columns, values}, whose values run along each row.
// A square with an unknown (NaN) corner belongs to no region.
"use strict";

Guidance.contours = (() => {
  // `valueAt` takes the numbers of a row and a column.
  function sample(rows, columns, valueAt) {
    const width = columns.length;
    const values = new Float64Array(rows.length * width);
    const whole = new Uint8Array(values.length); // of the square that each node is the start of
    const [least, most] = [new Float64Array(values.length), new Float64Array(values.length)];
    for (let i = rows.length - 1; i >= 0; i--) {
      for (let j = width - 1; j >= 0; j--) {
        const at = i * width + j;
        values[at] = valueAt(i, j);
        if (i === rows.length - 1 || j === width - 1) continue;
        const sum = values[at] + values[at + 1] + values[at + width] + values[at + width + 1];
        whole[at] = !Number.isNaN(sum);
        least[at] = Math.min(values[at], values[at + 1], values[at + width], values[at + width + 1]);
        most[at] = Math.max(values[at], values[at + 1], values[at + width], values[at + width + 1]);
      }
    }
    return { rows, columns, values, whole, least, most };
  }

  // The boundary of the region above `level`, as directed steps between named points.
  function boundary({ rows, columns, values, whole, least, most }, level) {
    const width = columns.length;
    const steps = [];
    const node = (at) => ({
      key: at,
      row: rows[Math.floor(at / width)],
      column: columns[at % width],
    });
    function crossing(one, other) {
      const [a, b] = [Math.min(one, other), Math.max(one, other)];
      const [from, to, share] = [node(a), node(b), (level - values[a]) / (values[b] - values[a])];
      return {
        key: a + values.length * (b - a === 1 ? 1 : 2), // on the line along a row, or across
        row: from.row + share * (to.row - from.row),
        column: from.column + share * (to.column - from.column),
      };
    }
    const isSurrounded = (at) =>
      at >= width && whole[at - width] && whole[at + 1] && whole[at + width] && whole[at - 1];
    for (let square = 0; square < values.length; square++) {
      // Most squares are wholly outside the region, or wholly inside it with neighbours all round.
      if (!whole[square] || most[square] <= level) continue;
      if (least[square] > level && isSurrounded(square)) continue;
      const corners = [square, square + 1, square + width + 1, square + width];
      const neighbours = [square - width, square + 1, square + width, square - 1];
      const crossings = [];
      for (let side = 0; side < 4; side++) {
        const [start, end] = [corners[side], corners[(side + 1) % 4]];
        const [startsIn, endsIn] = [values[start] > level, values[end] > level];
        const cut = startsIn === endsIn ? null : crossing(start, end);
        if (cut) crossings.push({ cut, leaves: startsIn });
        if ((startsIn || endsIn) && !whole[neighbours[side]]) {
          steps.push({ from: startsIn ? node(start) : cut, to: endsIn ? node(end) : cut });
        }
      }
      crossings.forEach(({ cut, leaves }, index) => {
        const next = crossings[(index + 1) % crossings.length];
        if (leaves) steps.push({ from: cut, to: next.cut, onLevel: true });
      });
    }
    return steps;
  }

  // Steps joined end to end, beginning with any that no other leads to.
  function chains(steps) {
    const [leaving, reached] = [new Map(), new Set()];
    for (const step of steps) {
      if (!leaving.has(step.from.key)) leaving.set(step.from.key, []);
      leaving.get(step.from.key).push(step);
      reached.add(step.to.key);
    }
    const starts = steps.map((step) => step.from);
    return [...starts.filter((start) => !reached.has(start.key)), ...starts].flatMap((start) => {
      const chain = [start];
      for (let step; (step = leaving.get(chain.at(-1).key)?.pop());) chain.push(step.to);
      return chain.length > 1 ? [chain] : [];
    });
  }

  // The closed outlines of the region above `level`, and the lines along which the value is `level`.
  const outlines = (mesh, level) => chains(boundary(mesh, level));
  const edges = (mesh, level) => chains(boundary(mesh, level).filter((step) => step.onLevel));

  return { sample, outlines, edges };
})();
