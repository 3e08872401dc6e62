// The console's own controls: what to look at, and the dialog for one student.
import { socket } from "./screen.js";

const SEARCH_PAUSE_MS = 300;
const dialog = document.getElementById("seat-dialog");
const form = document.getElementById("seat-form");
const valueOf = (name) => document.querySelector(`[data-look=${name}]`)?.value;
let timer;

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.look) return;
  clearTimeout(timer);
  timer = setTimeout(() => socket.look({ group: Number(valueOf("group") ?? 0), search: valueOf("search") }), SEARCH_PAUSE_MS);
});

document.addEventListener("click", ({ target }) => {
  const student = target.closest("[data-seat]")?.dataset;
  if (!student) return;
  for (const name of ["seat", "nickname", "role"]) form.elements[name].value = student[name];
  form.elements.is_removed.checked = "removed" in student;
  document.getElementById("seat-recovery").textContent = student.recovery;
  dialog.showModal();
});

form.addEventListener("submit", () => dialog.close());
