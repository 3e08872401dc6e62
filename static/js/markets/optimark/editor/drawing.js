// A drawing is an array of rows, from the owner's best price to the worst, each holding a priority
// in tenths for every 1,000 shares. Priority never rises from one row to the next.
export const FULL = 10;
export const COLUMN_SHARES = 1000;
export const LOT = 100;

export const drawn = (rows, columns, levelAt = () => 0) =>
  Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, column) => levelAt(row, column)));

// Whoever accepts a price accepts a better one, and whoever refuses it refuses a worse one.
export function paint(drawing, row, from, to, level) {
  drawing.forEach((cells, at) => {
    for (let column = from; column < Math.min(to, cells.length); column++) {
      if (at === row) cells[column] = level;
      else cells[column] = (at < row ? Math.max : Math.min)(cells[column], level);
    }
  });
}

// Each widest stretch of a row that is at or above one of its priorities.
function* stretches(cells) {
  for (const level of [...new Set(cells)].filter(Boolean).sort((a, b) => b - a)) {
    let first = 0;
    for (let end = 0; end <= cells.length; end++) {
      if (cells[end] >= level) continue;
      if (cells.slice(first, end).includes(level)) yield [first, end, level];
      first = end + 1;
    }
  }
}

export const sizesOf = (from, to) => ({ min: from ? (from + 1) * COLUMN_SHARES : LOT, max: to * COLUMN_SHARES });

// The same regions as the engine's regions_from_grid gives. `prices` go with the rows.
export function toRegions(drawing, prices) {
  const regions = new Map();
  for (let row = drawing.length - 1; row >= 0; row--) {
    for (const [from, to, level] of stretches(drawing[row])) {
      const key = [from, to, level].join();
      if (!regions.has(key)) regions.set(key, { price: prices[row], ...sizesOf(from, to), priority: level / FULL });
    }
  }
  return [...regions.values()];
}

export function fromRegions(regions, prices, columns, side) {
  const sign = side === "buy" ? 1 : -1;
  return drawn(prices.length, columns, (row, column) => {
    const size = (column + 1) * COLUMN_SHARES;
    const covering = regions.filter(({ price, min = LOT, max }) => sign * (price - prices[row]) >= 0 && min <= size && size <= max);
    return Math.max(0, ...covering.map(({ priority = 1 }) => Math.round(priority * FULL)));
  });
}

// What of these regions a drawing has no room for: "prices", "sizes", "steps", or none of them.
export function leftOut(regions, prices, columns) {
  const wanted = regions.filter(({ priority = 1 }) => Number(priority));
  const most = columns * COLUMN_SHARES;
  const isBetweenColumns = (size) => size < most && size % COLUMN_SHARES > 0;
  const tests = {
    prices: ({ price }) => !prices.some((each) => Number(each) === Number(price)),
    sizes: ({ max }) => max > most,
    steps: ({ min = LOT, max }) => isBetweenColumns(max) || (min !== LOT && (min === COLUMN_SHARES || isBetweenColumns(min))),
  };
  return Object.keys(tests).filter((kind) => wanted.some(tests[kind]));
}
