// A debrief's cells are plain text. A column that holds only figures is set to the right.
const FIGURE = /^[−–+-]?[$¥]?[\d.,]*(?:\s*\S{0,8}(?: \d+)?)?$/;
const isFigure = (text) => FIGURE.test(text) && (/\d/.test(text) || text.length < 2);

export function alignFigures(root) {
  for (const table of root.querySelectorAll(".numbers table")) {
    for (let column = 1; column < table.rows[0].cells.length; column++) {
      const cells = [...table.rows].flatMap((row) => row.cells[column] ?? []);
      const isLast = column === table.rows[0].cells.length - 1;
      const texts = cells.slice(1).map((cell) => cell.textContent);
      if (!texts.every(isFigure) && !(isLast && texts.every((text) => /\d/.test(text)))) continue;
      for (const cell of cells) cell.classList.add("figure");
    }
  }
}
