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

// A form whose cookie has gone is refused with a new token, so that sending it again works.
function explainFailure({ detail }) {
  const token = detail.xhr.getResponseHeader("X-CSRFToken");
  if (token) for (const field of document.querySelectorAll("[name=csrfmiddlewaretoken]")) field.value = token;
  const [offline, forgotten] = ["#offline", "#forgotten"].map((id) => document.querySelector(id));
  offline.hidden = Boolean(token);
  forgotten.hidden = !token;
  (token ? forgotten : offline).scrollIntoView({ block: "nearest" });
}

for (const failure of ["htmx:sendError", "htmx:responseError"]) document.addEventListener(failure, explainFailure);
