// Errors and refusals appear over the page, wherever it is scrolled to, until the next action.
import { sandbox } from "./server.js";

const PASSING_NOTICE_MS = 10000;
const notices = document.getElementById("notices");
let timer;

function reportSilence({ detail: { xhr } }) {
  notices.replaceChildren(document.getElementById("offline-notice").content.cloneNode(true));
  if (xhr.status === 413) {
    const page = new DOMParser().parseFromString(xhr.responseText, "text/html");
    notices.querySelector("p").textContent = page.getElementById("too-large")?.textContent ?? xhr.statusText;
  }
  sandbox.dispatchEvent(new Event("sandbox:failed"));
}

sandbox.addEventListener("htmx:sendError", reportSilence);
sandbox.addEventListener("htmx:responseError", reportSilence);

sandbox.addEventListener("htmx:configRequest", ({ detail: { parameters } }) => {
  if (parameters.action || parameters.go === "load") notices.replaceChildren();
  else notices.querySelector(".bad")?.remove();
});
notices.addEventListener("click", (event) => {
  if (!event.target.closest("button")) event.target.closest(".notice")?.remove();
});
notices.addEventListener("htmx:oobAfterSwap", () => {
  clearTimeout(timer);
  timer = setTimeout(() => notices.querySelector("[data-passing]:not(:focus-within)")?.remove(), PASSING_NOTICE_MS);
});
