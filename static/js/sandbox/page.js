// Puts a sandbox together: its options, dialogs and presentation mode.
import "../chart.js";
import "../linking.js";
import "./notices.js";
import "./transport.js";
import { address } from "./link.js";
import { current, sandbox, send } from "./server.js";

const byId = (id) => document.getElementById(id);
const wasDrawn = ({ successful, xhr }) => successful && !xhr.getResponseHeader("HX-Retarget");

// A control named show-… changes what is drawn, and reaches the server as a moment's option.
sandbox.addEventListener("change", ({ target }) => {
  if (target.name?.startsWith("show-")) send();
});

// A button with data-send='{"action": "cancel", "id": "b1"}' sends those values.
sandbox.addEventListener("click", ({ target }) => {
  const values = target.closest("[data-send]")?.dataset.send;
  if (values) send(JSON.parse(values));
});

for (const button of document.querySelectorAll("[data-opens]")) {
  button.addEventListener("click", () => {
    byId("share-link").value = address();
    byId("copy-link").textContent = byId("copy-link").dataset.label;
    byId("download").elements.state.value = current().state;
    byId(button.dataset.opens).showModal();
  });
}

byId("copy-link").addEventListener("click", async ({ currentTarget: button }) => {
  byId("share-link").select();
  // The clipboard API is missing on a classroom's plain http address.
  await (navigator.clipboard?.writeText(address()).catch(() => document.execCommand("copy")) ?? document.execCommand("copy"));
  button.textContent = button.dataset.done;
});

byId("upload").addEventListener("htmx:afterRequest", ({ detail }) => {
  byId("upload").reset();
  byId("share").close();
  if (wasDrawn(detail)) byId("example-prompt").hidden = true;
});

// On a phone the controls are below the picture, which is where the answer appears.
sandbox.addEventListener("htmx:afterRequest", ({ detail }) => {
  const player = sandbox.querySelector(".player");
  if (wasDrawn(detail) && detail.requestConfig.parameters.action && player.getBoundingClientRect().top < -80) {
    player.scrollIntoView({ behavior: matchMedia("(prefers-reduced-motion: reduce)").matches ? "auto" : "smooth" });
  }
});

function present(isOn) {
  document.documentElement.classList.toggle("presenting", isOn);
  byId("present").setAttribute("aria-pressed", isOn);
}

byId("present").addEventListener("click", () => present(byId("present").ariaPressed !== "true"));
document.addEventListener("keydown", ({ key }) => key === "Escape" && present(false));
