// Keeps the projector's slide, or the console's remote, at the step that the room is showing.
import "../chart.js";
import { morph } from "../room/morph.js";
import { alignFigures } from "./tables.js";

const RETRY_MS = 4000;
const SMALLEST_SCALE = 0.4;
const panel = document.getElementById("debrief");
let wanted;

function say(text) {
  const line = Object.assign(document.createElement("p"), { className: "lead", textContent: text });
  panel.replaceChildren(line);
}

// Nobody can scroll a projector, so a full slide's tables shrink until they fit.
function fit() {
  const boxes = [...panel.querySelectorAll(".numbers")];
  const spills = (box) => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
  for (let scale = 1; scale >= SMALLEST_SCALE; scale -= 0.05) {
    panel.style.setProperty("--scale", scale);
    if (!boxes.some((box) => box.clientWidth > 1 && spills(box))) return;
  }
}

async function load(state) {
  const response = await fetch(`${panel.dataset.source}${parseInt(state)}/`, { redirect: "error" }).catch(() => null);
  const html = await response?.text().catch(() => null);
  if (state !== wanted) return;
  if (!response?.ok || !html) {
    const reason = new DOMParser().parseFromString(html ?? "", "text/html").querySelector("main p");
    say(`${panel.dataset.failed} ${reason?.textContent ?? ""}`);
    setTimeout(() => state === wanted && load(state), RETRY_MS);
    return;
  }
  // The remote's buttons keep their focus. A slide is drawn afresh, because Plotly owns its charts.
  if (panel.querySelector("plotly-chart")) panel.replaceChildren();
  morph(panel, html);
  alignFigures(panel);
  fit();
}

document.addEventListener("room:drawn", () => {
  const state = document.querySelector("[data-debrief]")?.dataset.debrief;
  if (state === wanted) return;
  if (!wanted) say(panel.dataset.waiting);
  wanted = state;
  panel.hidden = !state;
  if (state) load(state);
});

addEventListener("resize", fit);

// Page Up and Page Down are what a presenter's clicker sends.
document.addEventListener("keydown", (event) => {
  if (panel.hidden || event.target.closest("input, select, textarea, dialog") || event.altKey || event.metaKey) return;
  const id = { ArrowLeft: "slide-back", PageUp: "slide-back", ArrowRight: "slide-on", PageDown: "slide-on" }[event.key];
  const button = id && document.getElementById(id);
  if (!button) return;
  event.preventDefault();
  button.click();
});
