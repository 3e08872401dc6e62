// Shows the instructor's notes on the console between rounds. Asking for them also has the
// debrief made, so that its slides are ready when they are wanted.
const RETRY_MS = 10000;
const MAX_TRIES = 4; // a round too large to debrief must not keep a worker busy
const panel = document.getElementById("debrief-notes");
let wanted = null;

async function load(request, tries = 1) {
  const response = await fetch(panel.dataset.source, { redirect: "error" }).catch(() => null);
  const html = response?.ok ? await response.text().catch(() => null) : null;
  if (request !== wanted) return;
  if (html !== null) panel.innerHTML = html;
  else if (tries < MAX_TRIES) setTimeout(() => request === wanted && load(request, tries + 1), RETRY_MS);
}

document.addEventListener("room:drawn", () => {
  const isBetweenRounds = Boolean(document.querySelector('[data-phase="results"], [data-phase="debrief"]'));
  if (isBetweenRounds === Boolean(wanted)) return;
  wanted = isBetweenRounds ? Symbol("request") : null;
  panel.replaceChildren();
  if (wanted) load(wanted);
});
