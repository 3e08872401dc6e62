// Changes the order of entry: drag a trader's card onto another, or press its arrows.
import { sandbox, send } from "../../sandbox/server.js";

const SLACK_PX = 6;
const EDGE_PX = 32;
let drag = null;

const move = (card, to) => send({ action: "reorder", id: card.dataset.party, to });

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
  // A finger drags by the name, and elsewhere scrolls the row of cards.
  if (!card || event.button || (event.pointerType === "touch" && !event.target.closest(".om-name"))) return;
  drag = { card, strip: card.parentElement, startX: event.clientX + card.parentElement.scrollLeft };
  drag.mostScroll = drag.strip.scrollWidth - drag.strip.clientWidth;
});

document.addEventListener("pointermove", ({ clientX, pointerId }) => {
  if (!drag) return;
  const { card, strip, startX, mostScroll } = drag;
  if (!card.isConnected) return drop();
  if (!card.matches(".om-dragged") && Math.abs(clientX + strip.scrollLeft - startX) < SLACK_PX) return;
  card.setPointerCapture(pointerId);
  card.classList.add("om-dragged");
  const { left, right } = strip.getBoundingClientRect();
  const push = Math.min(clientX - left - EDGE_PX, 0) + Math.max(clientX - right + EDGE_PX, 0);
  strip.scrollLeft = Math.min(strip.scrollLeft + push, mostScroll);
  card.style.translate = `${clientX + strip.scrollLeft - startX}px`;
  const distance = (each) => Math.abs(left + each.offsetLeft + each.offsetWidth / 2 - strip.scrollLeft - clientX);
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
