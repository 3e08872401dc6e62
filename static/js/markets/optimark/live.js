// A student's desk. The editor is drawn once a round, so that it stays still under a finger, and
// follows #desk-state for what changes: the prices, the order and the ready-made profiles.
import "./editor/element.js";

const byId = (id) => document.getElementById(id);

function copy(from, to) {
  if (from && to.textContent !== from.textContent) to.replaceChildren(...from.cloneNode(true).childNodes);
}

function follow() {
  const [desk, state] = [byId("block-desk"), byId("desk-state")];
  if (!desk || !state) return;
  const editor = desk.querySelector("profile-editor");
  editor.querySelector("[data-part=value]").toggleAttribute("data-json", true);
  for (const name of ["prices", "columns", "bid", "ask", "worth"]) {
    if (name in state.dataset) editor.setAttribute(name, state.dataset[name]);
  }
  if (desk.dataset.order !== state.dataset.order) {
    // The last client's drawing would lose money on this one. Undo brings it back.
    if (desk.dataset.order) editor.load([]);
    desk.dataset.order = state.dataset.order;
  }
  desk.toggleAttribute("data-finished", "finished" in state.dataset);

  copy(state, byId("desk-status"));
  copy(byId("order-state"), byId("desk-order"));
  desk.toggleAttribute("data-has-profile", "hasProfile" in state.dataset);
  const send = byId("send-profile");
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
