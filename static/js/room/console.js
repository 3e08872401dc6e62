// The console's own controls: what to look at, and the dialog for one student.
import { socket } from "./screen.js";

const SEARCH_PAUSE_MS = 300;
const dialog = document.getElementById("seat-dialog");
const form = document.getElementById("seat-form");
const problem = document.getElementById("seat-problem");
const valueOf = (name) => document.querySelector(`[data-look=${name}]`)?.value;
let timer;
let group = 0;

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.look) return;
  group = Number(valueOf("group") ?? 0);
  clearTimeout(timer);
  timer = setTimeout(() => socket.setViewOptions({ group, search: valueOf("search") }), SEARCH_PAUSE_MS);
});

document.addEventListener("click", ({ target }) => {
  const student = target.closest("[data-seat]")?.dataset;
  if (!student) return;
  for (const name of ["seat", "nickname", "role"]) form.elements[name].value = student[name];
  form.elements.is_removed.checked = "removed" in student;
  form.elements.revokes_token.checked = false;
  document.getElementById("seat-token").hidden = !("hasToken" in student);
  document.getElementById("seat-recovery").textContent = student.recovery;
  problem.textContent = "";
  dialog.showModal();
});

form.addEventListener("room:answered", ({ detail: answer }) => {
  if (answer?.ok) dialog.close();
  else problem.textContent = document.getElementById("answer").textContent;
});

// Each round draws the list of groups afresh, while the server keeps showing the chosen one.
document.addEventListener("room:drawn", () => {
  const groups = document.querySelector("[data-look=group]");
  if (groups && groups !== document.activeElement) {
    groups.selectedIndex = Math.min(group, groups.length - 1);
  }
});
