// A student's desk. The editor is drawn once a round, so that it stays still under a finger, and
// follows #desk-state for what changes: the prices, the shares left and the ready-made profiles.
import "./editor/element.js";

const byId = (id) => document.getElementById(id);

function follow() {
  const [desk, state] = [byId("block-desk"), byId("desk-state")];
  if (!desk || !state) return;
  const editor = desk.querySelector("profile-editor");
  editor.querySelector("[data-part=value]").toggleAttribute("data-json", true);
  for (const name of ["prices", "columns", "bid", "ask"]) editor.setAttribute(name, state.dataset[name]);
  desk.toggleAttribute("data-finished", "finished" in state.dataset);

  const [status, send] = [byId("desk-status"), byId("send-profile")];
  if (status.textContent !== state.textContent) status.replaceChildren(...state.cloneNode(true).childNodes);
  const label = "hasProfile" in state.dataset ? send.dataset.replace : send.dataset.send;
  if (send.textContent !== label) send.textContent = label;
}

document.addEventListener("room:drawn", follow);
follow();

document.addEventListener("click", ({ target }) => {
  const start = target.closest("[data-start]");
  const starts = byId("desk-state")?.dataset.starts;
  if (start && starts) start.form.querySelector("profile-editor").load(JSON.parse(starts)[start.dataset.start]);
  if (target.id === "more-tools") target.setAttribute("aria-pressed", target.form.toggleAttribute("data-all-tools"));
});
