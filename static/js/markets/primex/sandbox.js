// Ties the controls to the picture: who is playing, what they see, and where a response would land.
import { sandbox } from "../../sandbox/server.js";

const named = (name) => sandbox.querySelector(`[name="show-${name}"]`);
const chosen = (name) => sandbox.querySelector(`[name="show-${name}"]:checked`)?.value;
const responseForm = sandbox.querySelector('[data-action="respond"]');
const response = responseForm.elements;
const draft = document.importNode(document.getElementById("px-aim").content, true).firstElementChild;
const sendDraft = draft.querySelector("button");
const ownSight = document.getElementById("px-own-sight");
const target = () => document.querySelector("#px-target p").dataset;
const ruler = () => sandbox.querySelector(".px-ruler");
const fromSide = (side, share) => (side === "sell" ? share : 1 - share);
const percent = (share) => `${100 * share}%`;

function takeRole() {
  for (const panel of sandbox.querySelectorAll("[data-role]")) {
    for (const field of panel.querySelectorAll('[name="trader"]')) field.value = named(panel.dataset.role).value;
  }
  const name = named(chosen("role") ?? "crowd").value.trim();
  const party = name ? `trader:${name}` : "public";
  named("viewer").value = chosen("sight") === "own" ? party : "";
  if (name) ownSight.textContent = ownSight.dataset.label.replace("{name}", () => name);
  response.order.value = target().auction;
  aim();
}

// The response form's offer is drawn as one more bar, which can be moved and sent from the picture.
function aim() {
  const { cents, side } = ruler().dataset;
  const offset = response.offset.value.trim();
  const isRelative = /^\d+$/.test(offset) && !response.price.value && !response.all.checked;
  if (chosen("role") !== "crowd" || target().side !== side || !isRelative) return draft.remove();
  const length = cents > 0 ? Math.min(offset / cents, 1) : 0;
  const tip = cents > 0 ? fromSide(side, length) : 0.5;
  const bar = draft.querySelector("rect");
  bar.setAttribute("x", side === "sell" ? 0 : percent(tip));
  bar.setAttribute("width", percent(length));
  draft.querySelector("circle").setAttribute("cx", percent(tip));
  sendDraft.textContent = sendDraft.dataset.label.replace("{cents}", offset);
  if (!draft.isConnected) (sandbox.querySelector(".px-offers ol") ?? sandbox.querySelector(".px-guides")).after(draft);
}

sandbox.addEventListener("click", (event) => {
  const track = event.target.closest(":is(.px-ruler, .px-aim) .px-track");
  if (!track || !draft.isConnected) return;
  const { cents, side } = ruler().dataset;
  const { left, width } = track.getBoundingClientRect();
  const share = Math.min(Math.max((event.clientX - left) / width, 0), 1);
  response.offset.value = Math.round(cents * fromSide(side, share));
  aim();
});

// A redraw removes this button, so move the keyboard focus to the form's own button first.
sendDraft.addEventListener("click", () => {
  responseForm.querySelector("button").focus({ preventScroll: true });
  responseForm.requestSubmit();
});

// In the capture phase, so that the viewer is set before the sandbox asks for a redraw.
sandbox.addEventListener("change", takeRole, true);
responseForm.addEventListener("input", aim);
document.addEventListener("sandbox:shown", takeRole);
takeRole();
