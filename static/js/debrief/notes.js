// Shows the instructor's notes on the console between rounds. Asking for them also has the
// debrief made, so that its slides are ready when they are wanted.
const RETRY_MS = 10000;
const panel = document.getElementById("debrief-notes");
let wanted = null;

async function load(request) {
  const response = await fetch(panel.dataset.source, { redirect: "error" }).catch(() => null);
  const html = response?.ok ? await response.text().catch(() => null) : null;
  if (request !== wanted) return;
  if (html === null) setTimeout(() => request === wanted && load(request), RETRY_MS);
  else panel.innerHTML = html;
}

document.addEventListener("room:drawn", () => {
  const isBetweenRounds = Boolean(document.querySelector('[data-phase="results"], [data-phase="debrief"]'));
  if (isBetweenRounds === Boolean(wanted)) return;
  wanted = isBetweenRounds ? Symbol("request") : null;
  panel.replaceChildren();
  if (wanted) load(wanted);
});
