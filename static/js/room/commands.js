// Turns taps into commands. A button or a form carries data-command='{"do": …}'. A form's fields are
// added to it, as are those of the form that a button names in data-with. A field with data-json
// holds JSON, and an empty one is left out. A form with data-resets is cleared once accepted.
const DOUBLE_TAP_MS = 700;
const ANSWER_SHOWN_MS = 5000;

const answerLine = document.getElementById("answer");
let answerTimer;
let last = { text: "", at: 0 };

function fieldsOf(form) {
  const fields = {};
  for (const field of form?.elements ?? []) {
    if (!field.name || field.disabled || field.nodeName === "BUTTON") continue;
    if (field.type === "checkbox") fields[field.name] = field.checked;
    else if (field.value !== "" && (field.type !== "radio" || field.checked)) {
      fields[field.name] = field.hasAttribute("data-json") ? JSON.parse(field.value) : field.value;
    }
  }
  return fields;
}

const commandOf = (element) => JSON.parse(element?.dataset.command ?? "{}");

function tell(text, isOk) {
  answerLine.textContent = text;
  answerLine.classList.toggle("refused", !isOk);
  clearTimeout(answerTimer);
  answerTimer = setTimeout(() => (answerLine.textContent = ""), ANSWER_SHOWN_MS * (isOk ? 1 : 2));
}

export function sendCommandsTo(socket, room) {
  async function send(command, source) {
    const text = JSON.stringify(command);
    if (text === last.text && performance.now() - last.at < DOUBLE_TAP_MS) return;
    last = { text, at: performance.now() };
    const answer = await socket.send(command);
    if (!answer) last = { text: "", at: 0 };
    tell(answer?.text ?? room.dataset.notSent, answer?.ok ?? false);
    if (answer?.ok && source.hasAttribute("data-resets")) source.reset();
    source.dispatchEvent(new CustomEvent("room:answered", { bubbles: true, detail: answer }));
  }

  room.addEventListener("click", ({ target, detail: taps }) => {
    const button = target.closest("button[data-command]");
    if (!button || (button.form?.dataset.command && button.type === "submit")) return;
    if (taps > 1) return; // the first tap may have changed what the button does
    send({ ...fieldsOf(document.getElementById(button.dataset.with)), ...commandOf(button) }, button);
  });

  room.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.hasAttribute("action") && form.method !== "dialog") event.preventDefault();
    if (form.dataset.command) send({ ...commandOf(form), ...fieldsOf(form), ...commandOf(event.submitter) }, form);
  });
}
