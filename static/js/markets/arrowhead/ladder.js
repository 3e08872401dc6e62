// Click-to-order. The ladder is one tab stop, and the arrow keys move within it.
import { sandbox, send } from "../../sandbox/server.js";

const CELL = ".tse-ladder button";
const MOVES = { ArrowUp: -2, ArrowDown: 2, ArrowLeft: -1, ArrowRight: 1 }; // two cells a row

sandbox.addEventListener("click", ({ target }) => {
  const cell = target.closest(CELL);
  if (!cell) return;
  const ticket = new FormData(sandbox.querySelector("[data-action=order]"));
  send({ ...Object.fromEntries(ticket), ...cell.dataset });
});

sandbox.addEventListener("keydown", (event) => {
  if (!event.target.matches(CELL) || !(event.key in MOVES) || event.altKey) return;
  event.preventDefault();
  const cells = [...sandbox.querySelectorAll(CELL)];
  cells[cells.indexOf(event.target) + MOVES[event.key]]?.focus();
});

sandbox.addEventListener("focusin", ({ target }) => {
  if (!target.matches(CELL)) return;
  for (const cell of sandbox.querySelectorAll(CELL)) cell.tabIndex = cell === target ? 0 : -1;
});
