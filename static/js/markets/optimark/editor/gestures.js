// Turns a mouse, a finger or the keyboard on the grid into strokes. The editor is told to
// `preview(path)` as a stroke grows, and then to `finish(path)` or to `abandon()` it.
import { FULL } from "./drawing.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], Home: [0, -Infinity], End: [0, Infinity] };

export function listen(grid, editor) {
  const { container } = grid;
  let path = [];
  let pointer = null;

  function extend() {
    path.push(grid.cursor);
    editor.preview(path);
  }

  function end(isKept) {
    const ended = path;
    [path, pointer] = [[], null];
    if (!ended.length) return;
    if (isKept) editor.finish(ended);
    else editor.abandon();
  }

  container.addEventListener("pointerdown", (event) => {
    // The prices at the side are left for scrolling the page.
    if (event.button || pointer !== null || !event.target.matches("[role=gridcell]")) return;
    end(false);
    pointer = event.pointerId;
    container.setPointerCapture(pointer);
    grid.cursor = grid.squareAt(event);
    extend();
  });
  container.addEventListener("pointermove", (event) => {
    if (event.pointerId !== pointer) return;
    const square = grid.squareAt(event);
    if (square.row === grid.cursor.row && square.column === grid.cursor.column) return;
    grid.cursor = square;
    extend();
  });
  container.addEventListener("pointerup", ({ pointerId }) => {
    if (pointerId !== pointer) return;
    end(true);
    grid.focus();
  });
  container.addEventListener("pointercancel", ({ pointerId }) => pointerId === pointer && end(false));
  container.addEventListener("focusout", ({ relatedTarget }) => pointer === null && !container.contains(relatedTarget) && end(true));
  container.addEventListener("keyup", ({ key }) => key === "Shift" && pointer === null && end(true));

  container.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in MOVES) {
      if (event.shiftKey && !path.length) extend();
      grid.moveCursor(...MOVES[key]);
      if (path.length) extend();
      else editor.abandon();
      grid.focus();
    } else if (key === " " || key === "Enter") {
      const isFirstCorner = editor.hasCorners() && !path.length;
      extend();
      if (!isFirstCorner) end(true);
    } else if (key === "Escape") end(false);
    else if (/^[0-9y]$/.test(key)) editor.choose(key === "y" ? FULL : Number(key));
    else return;
    event.preventDefault();
  });
}
