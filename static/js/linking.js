// Linked views. Pointing at an element with data-parties='["a","b"]' or data-party="a" lights up
// every element marked with one of the same ids.
const MARKED = "[data-party], [data-parties]";

function partiesOf(element) {
  const { party, parties } = element.dataset;
  return party === undefined ? JSON.parse(parties) : [party];
}

function light(event) {
  const source = event.target.closest?.(MARKED);
  const wanted = new Set(source ? partiesOf(source) : []);
  const isSentence = (element) => element.matches(".log li");
  for (const element of document.querySelectorAll(MARKED)) {
    // A sentence lights its orders, but not every other sentence about them.
    const isSibling = source && element !== source && isSentence(source) && isSentence(element);
    element.classList.toggle("lit", !isSibling && partiesOf(element).some((id) => wanted.has(id)));
  }
}

document.addEventListener("pointerover", light);
document.addEventListener("focusin", light);
