// Joins the profile editor and the traders' cards to the sandbox.
import { sandbox, send } from "../../sandbox/server.js";
import "./editor/element.js";
import "./reorder.js";

const editor = sandbox.querySelector("profile-editor");
const focus = document.getElementById("om-focus");
const strip = () => sandbox.querySelector(".om-traders");
let scrolled = 0;

function goToEditor() {
  editor.querySelector("[role=gridcell][tabindex='0']").focus({ preventScroll: true });
  editor.closest("form").scrollIntoView({ block: "nearest" });
}

function tellLeftOut(sentences) {
  const notice = document.getElementById("om-left-out").content.cloneNode(true);
  notice.querySelector("ul").append(...sentences.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  document.getElementById("notices").replaceChildren(sentences.length ? notice : "");
}

function copyToEditor({ side, cap, copy }) {
  const fields = editor.closest("form").elements;
  fields.side.value = side;
  fields.cap.value = cap;
  editor.setAttribute("side", side);
  tellLeftOut(editor.load(JSON.parse(copy)));
  goToEditor();
}

sandbox.addEventListener("click", ({ target }) => {
  const button = target.closest("#stage button");
  if (button?.matches("[data-look]")) {
    focus.value = button.getAttribute("aria-pressed") === "true" ? "" : button.closest(".om-trader").dataset.party;
    send();
  }
  if (button?.matches("#om-to-editor")) goToEditor();
  if (button?.matches("[data-copy]")) copyToEditor(button.dataset);
  if (button?.matches("[data-cancel]")) send({ action: "cancel", id: button.parentElement.dataset.id });
});

// The notice is about the copied profile and covers some buttons, so it goes once the drawing changes.
editor.addEventListener("change", () => document.querySelector("#notices .om-left-out")?.remove());

// A profile's close-up ends when the market moves, because it would hide the cycle.
sandbox.addEventListener("htmx:configRequest", ({ detail: { parameters } }) => {
  if (parameters.action || ![undefined, "load"].includes(parameters.go)) parameters["show-focus"] = focus.value = "";
});

sandbox.addEventListener("htmx:beforeSwap", () => {
  scrolled = strip().scrollLeft;
});

document.addEventListener("sandbox:shown", () => {
  for (const [name, value] of Object.entries(document.getElementById("om-editor-axes").dataset)) editor.setAttribute(name, value);
  const chosen = strip().querySelector(".om-chosen");
  const leastToSeeIt = chosen ? chosen.offsetLeft + chosen.offsetWidth - strip().clientWidth : 0;
  strip().scrollLeft = Math.max(scrolled, leastToSeeIt);
  // If the tries do not all fit, scroll to the newest.
  const detail = sandbox.querySelector(".om-detail");
  if (detail.querySelector(".om-try")) detail.scrollTop = detail.scrollHeight;
});
