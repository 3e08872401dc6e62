// A glossary term opens its meaning in place, so that the reader keeps their spot.
const card = document.querySelector("#term-card");
const MARGIN = 12;

document.addEventListener("click", (event) => {
  const link = event.target.closest("a.term");
  if (!link || !card.showPopover) return;
  event.preventDefault();
  card.showPopover();
  for (const part of card.querySelectorAll("[data-part]")) part.textContent = link.dataset[part.dataset.part];
  const { left, top, bottom } = link.getBoundingClientRect();
  const fitsBelow = bottom + card.offsetHeight + MARGIN < innerHeight;
  card.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - card.offsetWidth - MARGIN))}px`;
  card.style.top = `${fitsBelow ? bottom + MARGIN / 2 : top - card.offsetHeight - MARGIN / 2}px`;
});

addEventListener("scroll", () => card.matches(":popover-open") && card.hidePopover(), { passive: true });
