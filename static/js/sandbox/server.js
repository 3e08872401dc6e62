// The sandbox's state is a hidden element that the server redraws. This reads it and sends moves.
// After each redraw, "sandbox:shown" fires on the document.
export const sandbox = document.getElementById("sandbox");

export function current() {
  const element = document.getElementById("sandbox-state");
  const { length, gapMs, clock, secondsToTimer, plays } = element.dataset;
  return {
    state: element.querySelector("[name=state]").value,
    position: Number(element.querySelector("[name=position]").value),
    length: Number(length),
    gapMs: Number(gapMs),
    clock,
    secondsToTimer,
    plays: plays !== undefined,
  };
}

// `values` are {go: "back" | "beat" | "turn" | "end" | a position}, {action: name, …its fields},
// or nothing, to redraw with the present options.
export function send(values = {}) {
  return htmx.ajax("post", location.pathname, { source: sandbox, values }).catch(() => {
    // notices.js has already said that the server did not answer.
  });
}

// A redraw would otherwise shut every fold that the learner has opened.
const folds = () => [...sandbox.querySelectorAll("#stage details[id]")];
let wasOpen = new Map();

sandbox.addEventListener("htmx:beforeSwap", () => {
  wasOpen = new Map(folds().map((fold) => [fold.id, fold.open]));
});
document.getElementById("stage").addEventListener("htmx:afterSwap", (event) => {
  if (event.target.id !== "stage") return;
  for (const fold of folds()) fold.open = wasOpen.get(fold.id) ?? fold.open;
  document.dispatchEvent(new Event("sandbox:shown"));
});
