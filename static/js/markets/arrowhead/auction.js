// Shows the conditions for the price pointed at, and deals an allocation again unit by unit.
import { sandbox } from "../../sandbox/server.js";

const MS_PER_UNIT = 400;
const MAX_DEAL_MS = 9000;
let timer;

function point({ target }) {
  const pointed = target.closest("[data-points-at]");
  if (!pointed) return;
  for (const row of pointed.parentElement.rows) {
    row.querySelector("button").setAttribute("aria-pressed", row === pointed);
    document.getElementById(row.dataset.pointsAt).hidden = row !== pointed;
  }
}

function deal(count) {
  const units = sandbox.querySelectorAll("[data-turn]");
  let dealt = 0;
  const show = () => {
    for (const unit of units) unit.classList.toggle("dealt", Number(unit.dataset.turn) <= dealt);
    if (dealt++ < count) timer = setTimeout(show, Math.min(MS_PER_UNIT, MAX_DEAL_MS / count));
  };
  clearTimeout(timer);
  show();
}

for (const type of ["pointermove", "focusin", "click"]) sandbox.addEventListener(type, point);
sandbox.addEventListener("click", ({ target }) => {
  const button = target.closest("#deal");
  if (button) deal(Number(button.dataset.units));
});
