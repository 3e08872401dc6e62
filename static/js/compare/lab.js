// Runs a study a piece at a time. The outcomes are held here, so to cancel is just to stop asking.
const [form, runner, results, cancel, progress, count, status, problems] =
  ["plan", "runner", "results", "cancel", "progress", "count", "status", "problems"]
    .map((id) => document.getElementById(id));
const words = runner.dataset;

let study = { query: null };
let running = null;

class Refusal extends Error {}

async function ask(url, options) {
  const response = await fetch(url, options);
  if (response.status === 422) throw new Refusal(await response.text());
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

async function gather(signal) {
  while (study.done < study.pieces) {
    const response = await ask(`${words.pieceUrl}?${study.query}&piece=${study.done}`, { signal });
    const { pieces, runs, outcomes } = await response.json();
    signal.throwIfAborted();
    study.outcomes.push(...outcomes);
    study.pieces = pieces;
    study.done += 1;
    progress.value = study.done / pieces;
    count.textContent = words.running
      .replace("{run}", Math.ceil((runs * study.done) / pieces))
      .replace("{runs}", runs);
  }
  const body = JSON.stringify(study.outcomes);
  const headers = { "Content-Type": "application/json" };
  return (await ask(`${words.reportUrl}?${study.query}`, { method: "POST", body, headers, signal })).text();
}

function show(isRunning, message) {
  if (!isRunning && document.activeElement === cancel) document.getElementById("start").focus();
  cancel.hidden = progress.hidden = !isRunning;
  results.setAttribute("aria-busy", isRunning);
  status.textContent = count.textContent = message;
}

async function run() {
  running?.abort();
  const { signal } = (running = new AbortController());
  const query = new URLSearchParams(new FormData(form)).toString();
  // An unchanged plan carries on from where it was cancelled or cut off.
  if (query !== study.query) study = { query, outcomes: [], done: 0, pieces: 1 };
  problems.replaceChildren();
  progress.value = study.done / study.pieces;
  show(true, words.starting);
  try {
    results.innerHTML = await gather(signal);
    show(false, words.done);
    history.replaceState(null, "", `?${query}`);
    results.focus({ preventScroll: true });
    results.firstElementChild.scrollIntoView({ block: "start" });
  } catch (error) {
    if (signal.aborted) return;
    show(false, "");
    if (error instanceof Refusal) problems.innerHTML = error.message;
    else problems.append(document.getElementById("no-answer").content.cloneNode(true));
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
cancel.addEventListener("click", () => {
  running.abort();
  show(false, words.cancelled);
});

// The address of a finished study holds its plan, so a reload or a shared link repeats it.
if (new URLSearchParams(location.search).has("seed") && form.checkValidity()) run();
