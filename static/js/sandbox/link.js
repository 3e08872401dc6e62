// Keeps the whole state in the address, so that a reload or a copied link restores it.
import { current, sandbox, send } from "./server.js";

const options = () => [...sandbox.querySelectorAll("[name^='show-']")];
const isToggle = (input) => input.type === "checkbox" || input.type === "radio";
const prompt = document.getElementById("example-prompt");
let timer;

export function address() {
  const { state, position } = current();
  const fragment = new URLSearchParams({ state, position });
  for (const input of options()) {
    if (!isToggle(input) || input.checked) fragment.set(input.name, input.value);
    else if (input.type === "checkbox") fragment.set(input.name, "");
  }
  const query = prompt.hidden ? "" : `?example=${prompt.dataset.example}`;
  return `${location.origin}${location.pathname}${query}#${fragment}`;
}

function restore() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  if (!fragment.has("state")) return;
  for (const input of options().filter(({ name }) => fragment.has(name))) {
    if (isToggle(input)) input.checked = input.value === fragment.get(input.name);
    else input.value = fragment.get(input.name);
  }
  // Without ?example=, the link came from elsewhere, and the opening advice is about another run.
  if (!location.search) prompt.hidden = true;
  send({ ...Object.fromEntries(fragment), go: "load" });
}

document.addEventListener("sandbox:shown", () => {
  // Safari throws if the address changes more than 100 times in ten seconds.
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(null, "", address()), 150);
});
// htmx repeats the whole address in a header, and servers refuse a long one.
document.addEventListener("htmx:configRequest", ({ detail }) => delete detail.headers["HX-Current-URL"]);
addEventListener("hashchange", restore);
restore();
