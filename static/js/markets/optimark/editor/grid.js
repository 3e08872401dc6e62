// The grid of squares that shows a drawing. It has at most MAX_SQUARES across, so that a finger can hit one:
// a square stands for `step` of the drawing's columns, and the grid slides along them.
import { FULL, sizesOf } from "./drawing.js";
import { fill, sizesInWords } from "./reading.js";

export const MAX_SQUARES = 10;

const clamp = (value, highest) => Math.max(0, Math.min(highest, value));

function element(role, text = "", className = "") {
  const made = Object.assign(document.createElement("div"), { textContent: text, className });
  if (role) made.setAttribute("role", role);
  return made;
}

function stripes(levels) {
  const stop = (n) => `${(100 * n) / levels.length}%`;
  return `linear-gradient(to right, ${levels.map((level, n) => `var(--priority-${level}) ${stop(n)} ${stop(n + 1)}`)})`;
}

export class Grid {
  first = 0;
  cursor = { row: 0, column: 0 };

  constructor(container, axis, strings) {
    Object.assign(this, { container, axis, strings });
  }

  // `prices` are [value, name] pairs, highest first. `worth` has a [last column, worth] pair for each part of an order.
  build({ prices, columns, side, bid, ask, worth }, step) {
    Object.assign(this, { prices, columns, side, step, worth });
    this.total = Math.ceil(columns / step);
    this.width = Math.min(this.total, MAX_SQUARES);
    this.cells = prices.map(() => Array.from({ length: this.width }, () => element("gridcell")));
    const rows = prices.map(([price, name], line) => {
      const [row, header] = [element("row"), element("rowheader", name)];
      if (price === ask) header.append(element("", this.strings.ask, "sell"));
      if (price === bid) header.append(element("", this.strings.bid, "buy"));
      row.append(header, ...this.cells[line]);
      return row;
    });
    this.container.replaceChildren(...rows);
    this.container.parentElement.style.setProperty("--squares", this.width);
    this.slideTo(this.first);
  }

  // Converts a line of the grid to a row of the drawing, or back. A buyer's best price is the bottom line.
  flipped(index) {
    return this.side === "buy" ? this.prices.length - 1 - index : index;
  }

  slideTo(first) {
    this.first = clamp(first, this.total - this.width);
    this.cursor = {
      row: clamp(this.cursor.row, this.prices.length - 1),
      column: this.first + clamp(this.cursor.column - this.first, this.width - 1),
    };
  }

  moveCursor(down, right) {
    const column = clamp(this.cursor.column + right, this.total - 1);
    this.cursor = { row: this.flipped(clamp(this.flipped(this.cursor.row) + down, this.prices.length - 1)), column };
    this.slideTo(Math.min(column, Math.max(this.first, column - this.width + 1)));
  }

  squareAt({ clientX, clientY }) {
    const [start, end] = [this.cells[0][0], this.cells.at(-1).at(-1)].map((cell) => cell.getBoundingClientRect());
    const index = (at, from, to, count) => clamp(Math.floor(((at - from) / (to - from)) * count), count - 1);
    return {
      row: this.flipped(index(clientY, start.top, end.bottom, this.prices.length)),
      column: this.first + index(clientX, start.left, end.right, this.width),
    };
  }

  focus() {
    this.cells[this.flipped(this.cursor.row)][this.cursor.column - this.first].focus({ preventScroll: true });
  }

  show(drawing) {
    const edges = Array.from({ length: this.width + 1 }, (_, n) => Math.min((this.first + n) * this.step, this.columns));
    this.axis.replaceChildren(...edges.slice(1).map((count) => element("", fill(this.strings.thousands, { count }))));
    this.cells.forEach((cells, line) => {
      const row = this.flipped(line);
      cells.forEach((cell, n) => {
        const sizes = sizesInWords(sizesOf(edges[n], edges[n + 1]), this.strings);
        this.#fill(cell, drawing[row].slice(edges[n], edges[n + 1]), { sizes, price: this.prices[line][1] });
        if (this.worth) this.#markGain(cell, this.prices[line][0], edges[n + 1]);
        cell.tabIndex = row === this.cursor.row && this.first + n === this.cursor.column ? 0 : -1;
      });
    });
  }

  // What the square's last share gains at this price.
  #markGain(cell, price, column) {
    const [last, worth] = this.worth.find(([end]) => column <= end) ?? this.worth.at(-1);
    const cents = Math.round(100 * (worth - price)) * (this.side === "buy" ? 1 : -1);
    cell.dataset.gain = cents < 0 ? `−${-cents}` : `+${cents}`;
    cell.classList.toggle("loses", cents < 0);
    cell.classList.toggle("ends-part", column === last && last < this.columns);
    cell.title = fill(this.strings.gain, { cell: cell.title, cents: cell.dataset.gain });
    cell.setAttribute("aria-label", cell.title);
  }

  #fill(cell, levels, facts) {
    const [lowest, highest] = [Math.min(...levels) / FULL, Math.max(...levels) / FULL];
    const isEven = lowest === highest;
    const priority = isEven ? highest : fill(this.strings.mixed, { lowest, highest });
    cell.className = `priority-${levels[0]}`;
    cell.style.backgroundImage = isEven ? "" : stripes(levels);
    cell.textContent = isEven && highest ? highest : "";
    cell.title = fill(this.strings.cell, { ...facts, priority });
    cell.setAttribute("aria-label", cell.title);
  }
}
