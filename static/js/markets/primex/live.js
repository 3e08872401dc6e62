// A student has one hidden offer per side. Its button stays pressed, a tap on another replaces it,
// and a second tap withdraws it.
const standingOn = (side) => document.querySelector(`[data-standing="${side}"]`);
const isStanding = (button) => standingOn(button.parentElement.dataset.side)?.dataset.offset === button.dataset.offset;

// In the capture phase, so that the withdrawal is sent before the new offer.
document.addEventListener("click", (event) => {
  const button = event.target.closest(".pl-standing button");
  if (!button || event.detail > 1) return; // the room ignores the rest of a double tap
  if (isStanding(button)) event.stopPropagation();
  standingOn(button.parentElement.dataset.side)?.querySelector("button").click();
}, true);

document.addEventListener("room:drawn", () => {
  for (const button of document.querySelectorAll(".pl-standing button")) button.setAttribute("aria-pressed", isStanding(button));
  if (document.getElementById("pl-score")) copyToStrip();
});

const ALERT_MS = 5000;
let alerted = "";
let alertTimer;

// On a phone the score and the latest loss may be out of sight, so the controls show a copy.
function copyToStrip() {
  document.getElementById("pl-score").textContent = document.getElementById("own-score")?.textContent ?? "";
  const loss = document.querySelector('[data-region="own"] .pl-news-loss')?.textContent ?? "";
  if (loss === alerted) return;
  const alert = document.getElementById("pl-alert");
  alert.textContent = alerted = loss;
  alert.hidden = !loss;
  clearTimeout(alertTimer);
  alertTimer = setTimeout(() => (alert.hidden = true), ALERT_MS);
}
