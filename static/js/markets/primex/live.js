// The market is drawn once for a whole group, and the controls once a round. This marks both with
// what is a student's own, which it reads from their account.
const ALERT_MS = 5000;
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// A student has one hidden offer per side, or one client's order. Its button stays pressed, a tap on
// another replaces it, and a second tap withdraws it.
const CHOICES = ".pl-standing button, .pl-asks button";
const openFor = ({ parentElement: row }) =>
  document.querySelector(row.dataset.side ? `[data-standing="${row.dataset.side}"]` : "#clients[data-offset]");
const isOpen = (button) => "offset" in button.dataset && openFor(button)?.dataset.offset === button.dataset.offset;

// In the capture phase, so that the withdrawal is sent before the new offer.
document.addEventListener("click", (event) => {
  const button = event.target.closest(CHOICES);
  if (!button || event.detail > 1) return; // the room ignores the rest of a double tap
  if (isOpen(button)) event.stopPropagation();
  openFor(button)?.querySelector("button").click();
}, true);

document.addEventListener("room:drawn", () => {
  for (const button of all(CHOICES)) {
    if (button.hasAttribute("aria-pressed")) button.setAttribute("aria-pressed", isOpen(button));
  }
  if (!document.getElementById("pl-score")) return;
  showGains();
  markAuctions();
  copy("#own-score", "#pl-score");
  copy("#own-cost", "#pl-cost");
  copy("#clients > span", "#pl-client");
  showNews();
});

function showGains() {
  for (const label of all("[data-gain]")) {
    const gain = document.getElementById(`gain-${label.dataset.gain}`);
    label.textContent = gain?.textContent ?? "";
    label.className = gain?.className ?? "";
  }
}

function markAuctions() {
  for (const slot of all(".auction")) {
    const notes = all(`[data-auction="#${slot.id.replace("auction-", "")}"]`);
    const { answer, refused = -1 } = Object.assign({}, ...notes.map((note) => ({ ...note.dataset })));
    slot.toggleAttribute("data-answer", Boolean(answer));
    for (const button of all("[data-offset]", slot)) {
      button.classList.toggle("pl-refused", Number(button.dataset.offset) <= Number(refused));
    }
  }
}

// On a phone the account may be out of sight, so the controls show a copy.
function copy(from, to) {
  const source = document.querySelector(from)?.cloneNode(true);
  if (!source) return;
  for (const each of all("[data-announce]", source)) each.removeAttribute("data-announce");
  document.querySelector(to)?.replaceChildren(...source.childNodes);
}

let alerted = "";
let alertTimer;

function showNews() {
  const latest = document.querySelector('[data-region="own"] .pl-news-loss');
  const text = latest?.textContent ?? "";
  if (text === alerted) return;
  const alert = document.getElementById("pl-alert");
  alert.textContent = alerted = text;
  alert.className = latest?.className ?? "";
  alert.hidden = !text;
  clearTimeout(alertTimer);
  alertTimer = setTimeout(() => (alert.hidden = true), ALERT_MS);
}
