// Each tool turns the drawing as it was, and the squares visited so far, into a new drawing.
// A square is {row, column}, and is `step` of the drawing's columns wide.
import { paint } from "./drawing.js";

const span = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, n) => Math.min(a, b) + n);

// A fast drag skips squares, so fill in the gaps between the ones that were reported.
function* trail(path) {
  for (const [index, to] of path.entries()) {
    const from = path[index - 1] ?? to;
    const length = Math.max(Math.abs(to.row - from.row), Math.abs(to.column - from.column), 1);
    const along = (axis, n) => Math.round(from[axis] + ((to[axis] - from[axis]) * n) / length);
    for (let n = 1; n <= length; n++) yield { row: along("row", n), column: along("column", n) };
  }
}

function* box(path) {
  const [from, to] = [path[0], path.at(-1)];
  for (const row of span(from.row, to.row)) {
    for (const column of span(from.column, to.column)) yield { row, column };
  }
}

// Fades towards worse prices, whichever way the drag went. Along a single row, it fades with the drag.
function fade(path, level) {
  const [from, to] = [path[0], path.at(-1)];
  const [axis, start] = from.row === to.row ? ["column", from.column] : ["row", Math.min(from.row, to.row)];
  const length = Math.abs(to[axis] - from[axis]) + 1;
  return (square) => Math.ceil((level * (length - Math.abs(square[axis] - start))) / length);
}

const even = (_path, level) => () => level;

export const TOOLS = {
  brush: { squares: trail, levels: even },
  eraser: { squares: trail, levels: () => () => 0 },
  rectangle: { squares: box, levels: even, hasCorners: true },
  gradient: { squares: box, levels: fade, hasCorners: true },
};

export function stroke(before, tool, path, level, step) {
  const drawing = structuredClone(before);
  const levelOf = tool.levels(path, level);
  for (const square of tool.squares(path)) {
    paint(drawing, square.row, square.column * step, (square.column + 1) * step, levelOf(square));
  }
  return drawing;
}
