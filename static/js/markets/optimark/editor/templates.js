// Nine ready-made profiles. Each gives the priority, in tenths, of a coordinate that is `worse` ticks
// worse than the chosen price and `part` of the chosen size.
import { FULL, drawn } from "./drawing.js";

const gladly = (isAccepted) => (isAccepted ? FULL : 0);

const TEMPLATES = {
  limit: (worse) => gladly(worse <= 0),
  allOrNone: (worse, part) => gladly(worse <= 0 && part === 1),
  minimum: (worse, part) => gladly(worse <= 0 && part >= 0.5),
  priceBySize: (worse, part) => gladly(worse <= 1 - Math.ceil(part * 4)),
  payForSize: (worse, part) => gladly(worse <= (part >= 0.75 ? 1 : part >= 0.5 ? 0 : -1)),
  biggerIsBetter: (worse, part) => (worse <= 0 ? 2 * Math.ceil(part * 5) : 0),
  patient: (worse) => (worse <= 0 ? 1 - 3 * worse : 0),
  urgent: (worse) => (worse <= 1 ? FULL : 12 - 2 * worse),
  coreAndExtra: (worse, part) => (worse > 0 ? 0 : part <= 0.5 ? FULL : FULL / 2),
};

export function fromTemplate(name, rows, columns, chosenRow, chosenColumns) {
  return drawn(rows, columns, (row, column) => {
    const part = (column + 1) / chosenColumns;
    return part > 1 ? 0 : Math.max(0, Math.min(FULL, TEMPLATES[name](row - chosenRow, part)));
  });
}

export function drawThumbnail(canvas, name, side) {
  const drawing = fromTemplate(name, 8, 24, 4, 20);
  const style = getComputedStyle(canvas);
  Object.assign(canvas, { width: drawing[0].length, height: drawing.length });
  const context = canvas.getContext("2d");
  (side === "buy" ? drawing.reverse() : drawing).forEach((cells, y) => {
    cells.forEach((level, x) => {
      context.fillStyle = style.getPropertyValue(`--priority-${level}`);
      context.fillRect(x, y, 1, 1);
    });
  });
}
