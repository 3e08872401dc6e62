// After each answer the server sends the step again. This moves focus to its verdict, and plays.
import "../linking.js";
import "./player.js";
import { markPicture } from "./answers.js";

const wantsStillness = matchMedia("(prefers-reduced-motion: reduce)");

document.addEventListener("htmx:afterSettle", ({ detail }) => {
  const askedForHint = detail.requestConfig.triggeringEvent?.submitter?.value === "hint";
  const news = document.querySelector(askedForHint ? "#hint" : "#verdict");
  const step = document.querySelector("#step");
  const isStacked = getComputedStyle(step.querySelector(".step-figure")).position === "static";
  markPicture();
  news?.focus({ preventScroll: true });
  const shouldLead = step.matches(".revealed") && isStacked;
  news?.scrollIntoView({ block: shouldLead ? "start" : "nearest" });
  if (askedForHint || news?.matches("[data-problem]") || wantsStillness.matches) return;
  for (const player of step.querySelectorAll("lesson-player")) player.play();
});

for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, () => (document.querySelector("#offline").hidden = false));
}
