// The Tokyo sandbox's controls, beyond those that every sandbox has.
import "./auction.js";
import "./countdown.js";
import "./ladder.js";
import { sandbox, send } from "../../sandbox/server.js";

const byId = (id) => document.getElementById(id);

// A slider or look-up answers as it changes: one request at a time, always for the latest value.
let isAsking = false;
sandbox.addEventListener("input", async ({ target }) => {
  if (!target.matches("[data-live]") || isAsking) return;
  isAsking = true;
  let sent;
  while (sent !== target.value) {
    sent = target.value;
    await send();
  }
  isAsking = false;
});

sandbox.addEventListener("click", ({ target }) => {
  const order = target.closest("[data-amends]")?.dataset.amends;
  if (order === undefined) return;
  byId("amend").open = true;
  byId("amend-id").value = order;
  byId("amend-price").focus();
});

// A preview and its corrections belong to one file or paste.
const review = byId("book-review");
byId("book-file").addEventListener("input", () => review.replaceChildren());
byId("book-pasted").addEventListener("input", () => {
  byId("book-file").value = "";
  review.replaceChildren();
});
review.addEventListener("htmx:afterSwap", () => {
  byId("book-review-title").focus({ preventScroll: true });
  review.scrollIntoView();
});

// Switch to the book before an action, if the current view would not show its result.
sandbox.addEventListener("htmx:configRequest", ({ detail: { parameters } }) => {
  const { action, "show-view": view } = parameters;
  const isNewBook = action === "pamphlet" || action === "book";
  if (!action || view === "rules" || (view === "auction" && !isNewBook)) return;
  parameters["show-view"] = "book";
  sandbox.querySelector("[name=show-view][value=book]").checked = true;
});

sandbox.addEventListener("htmx:afterRequest", ({ detail: { successful, xhr, requestConfig } }) => {
  const { action } = requestConfig.parameters;
  if (!successful || xhr.getResponseHeader("HX-Retarget")) return;
  const prompt = byId("example-prompt");
  if (action === "book" || (action === "pamphlet" && prompt.dataset.example !== "crawl")) prompt.hidden = true;
  if (action === "book") {
    byId("book-file").value = ""; // or it would win over the next paste
    review.replaceChildren();
  }
  const ladder = sandbox.querySelector(".tse-ladder");
  if (action === "pamphlet" && ladder?.getBoundingClientRect().bottom > innerHeight + 40) {
    sandbox.querySelector(".tse-pamphlet").scrollIntoView();
  }
});

// The ticket's size follows a change of trading unit, which would otherwise get it refused.
let unit = byId("tse-stage").dataset.unit;
document.addEventListener("sandbox:shown", () => {
  const now = byId("tse-stage").dataset.unit;
  if (now !== unit) byId("order-quantity").value = 10 * now;
  unit = now;
});
