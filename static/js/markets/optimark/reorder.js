// Changes the order of entry: drag a trader's card onto another, or press its arrows.
import { sandbox, send } from "../../sandbox/server.js";

const SLACK_PX = 6;
const EDGE_PX = 32;
let drag = null;

const move = (card, to) => send({ action: "reorder", id: card.dataset.party, to });

// Where a pointer is among the cards, however the strip and the page are scrolled.
function inStrip({ clientX, clientY }) {
  const { left, top } = drag.strip.getBoundingClientRect();
  return { x: clientX - left + drag.strip.scrollLeft, y: clientY - top };
}

function drop() {
  const { card, target } = drag;
  card.classList.remove("om-dragged");
  card.style.translate = "";
  target?.classList.remove("om-target");
  drag = null;
}

sandbox.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-move-to]");
  if (button) move(button.closest(".om-trader"), button.dataset.moveTo);
});

sandbox.addEventListener("pointerdown", (event) => {
  const card = event.target.closest(".om-trader");
  // On a touch screen only the name starts a drag, so that the rest of a card can scroll the page.
  if (!card || event.button || (event.pointerType === "touch" && !event.target.closest(".om-name"))) return;
  drag = { card, strip: card.parentElement };
  drag.start = inStrip(event);
  drag.mostScroll = drag.strip.scrollWidth - drag.strip.clientWidth;
});

document.addEventListener("pointermove", (event) => {
  if (!drag) return;
  const { card, strip, start, mostScroll } = drag;
  if (!card.isConnected) return drop();
  const { x, y } = inStrip(event);
  if (!card.matches(".om-dragged") && Math.hypot(x - start.x, y - start.y) < SLACK_PX) return;
  card.setPointerCapture(event.pointerId);
  card.classList.add("om-dragged");
  const { left, right } = strip.getBoundingClientRect();
  const push = Math.min(event.clientX - left - EDGE_PX, 0) + Math.max(event.clientX - right + EDGE_PX, 0);
  strip.scrollLeft = Math.min(strip.scrollLeft + push, mostScroll);
  // The cards wrap into rows on a phone. In a single row, a card stays level.
  const rise = Math.min(Math.max(y - start.y, -card.offsetTop), strip.clientHeight - card.offsetTop - card.offsetHeight);
  card.style.translate = `${x - start.x}px ${rise}px`;
  const distance = (each) => Math.hypot(each.offsetLeft + each.offsetWidth / 2 - x, each.offsetTop - card.offsetTop - rise);
  const [nearest] = [...strip.children].sort((a, b) => distance(a) - distance(b));
  drag.target?.classList.remove("om-target");
  drag.target = nearest === card ? null : nearest;
  drag.target?.classList.add("om-target");
});

document.addEventListener("pointerup", () => {
  if (!drag) return;
  if (drag.target) move(drag.card, drag.target.dataset.party);
  drop();
});
document.addEventListener("pointercancel", () => drag && drop());
