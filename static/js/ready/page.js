// Keeps the verdict on "Ready for class?" up to date.

const EVERY_MS = 1500;
const CHANGED = 205;

const verdict = document.getElementById("verdict");
const serverGone = document.getElementById("server-gone");
const help = document.getElementById("connection-help");
let shown = "";

function show(html) {
  // A screen reader would announce even the same words again.
  if (html === shown) return;
  verdict.innerHTML = shown = html;
  if (help && verdict.querySelector("[data-needs-help]")) help.open = true;
}

async function refresh() {
  const response = await fetch(verdict.dataset.source).catch(() => null);
  if (response?.status === CHANGED) return location.replace(verdict.dataset.page);
  const html = response?.ok ? await response.text().catch(() => "") : "";
  if (html) show(html);
  verdict.hidden = !html;
  serverGone.hidden = Boolean(html);
  setTimeout(refresh, EVERY_MS);
}

setTimeout(refresh, EVERY_MS);
