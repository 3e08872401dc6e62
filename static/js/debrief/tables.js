// A debrief's cells are plain text. A column that holds mostly figures is set to the right.
const FIGURE = /^[−–+-]?(?:[$¥]?\d|$)/;

export function alignFigures(root) {
  for (const table of root.querySelectorAll(".numbers table")) {
    for (let column = 1; column < table.rows[0].cells.length; column++) {
      const cells = [...table.rows].flatMap((row) => row.cells[column] ?? []);
      const figures = cells.filter((cell) => cell.nodeName === "TD" && FIGURE.test(cell.textContent));
      if (2 * figures.length >= cells.length) for (const cell of cells) cell.classList.add("figure");
      for (const cell of figures) cell.classList.toggle("unbroken", cell.textContent.length < 12);
    }
  }
}
