// Step, back, play and scrub.
import { current, sandbox, send } from "./server.js";

const MS_PER_BEAT = 1100;
const MAX_GAP_MS = 3000; // a minute of market time plays as this long

const [back, play, step, scrubber, slowMotion, clock, announcer] = [
  "go-back", "play", "go-step", "scrubber", "slow-motion", "clock", "announcer",
].map((id) => document.getElementById(id));

let isPlaying = false;
let timer;
let isScrubbing = false;

export const delayBefore = (gapMs) => Math.max(MS_PER_BEAT, Math.min(gapMs, MAX_GAP_MS));

function setPlaying(playing) {
  isPlaying = playing;
  clearTimeout(timer);
  play.classList.toggle("playing", playing);
  play.querySelector("span").textContent = playing ? play.dataset.pause : play.dataset.play;
}

function advance() {
  const { position, length, secondsToTimer } = current();
  if (position < length) send({ go: slowMotion.checked ? "beat" : "turn" });
  else if (secondsToTimer) send({ action: "wait", seconds: secondsToTimer });
  else send({ go: 0 });
}

function refresh() {
  const now = current();
  const isAtEnd = now.position === now.length;
  scrubber.max = now.length;
  if (!isScrubbing) scrubber.value = now.position;
  clock.textContent = now.clock;
  back.setAttribute("aria-disabled", now.position === 0);
  step.setAttribute("aria-disabled", isAtEnd && !now.secondsToTimer);
  setPlaying((isPlaying || now.plays) && !isAtEnd);
  if (isPlaying) timer = setTimeout(advance, delayBefore(now.gapMs));
}

// At the end of the run, a step lets the clock reach whatever is due next.
function stepOn() {
  setPlaying(false);
  const { position, length, secondsToTimer } = current();
  if (position === length && secondsToTimer) advance();
  else send({ go: "beat" });
}

function stepBack() {
  setPlaying(false);
  send({ go: "back" });
}

// One request at a time, always for where the thumb is now.
async function scrub() {
  setPlaying(false);
  if (isScrubbing) return;
  isScrubbing = true;
  let sent;
  while (sent !== scrubber.value) {
    sent = scrubber.value;
    await send({ go: sent });
  }
  isScrubbing = false;
}

back.addEventListener("click", stepBack);
step.addEventListener("click", stepOn);
scrubber.addEventListener("input", scrub);
play.addEventListener("click", () => {
  setPlaying(!isPlaying);
  if (isPlaying) advance();
});
sandbox.addEventListener("sandbox:failed", () => setPlaying(false));

document.addEventListener("sandbox:shown", () => {
  refresh();
  if (!isPlaying) announcer.textContent = document.getElementById("caption").textContent;
});

// Page Up and Page Down are what a presenter's clicker sends.
document.addEventListener("keydown", (event) => {
  const isBusy = event.target.closest("input, select, textarea, dialog, [role=grid], [role=application], .scroll-x");
  if (isBusy || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
  const isPresenting = document.documentElement.classList.contains("presenting");
  const move = { ArrowLeft: stepBack, ArrowRight: stepOn, ...(isPresenting && { PageUp: stepBack, PageDown: stepOn }) }[event.key];
  if (!move) return;
  event.preventDefault();
  move();
});

refresh();
