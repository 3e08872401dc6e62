// While the run plays, a quote's or a pause's countdown runs down to the next moment.
import { current, sandbox } from "../../sandbox/server.js";
import { delayBefore } from "../../sandbox/transport.js";

const play = document.getElementById("play");

function asClock(ms) {
  const seconds = Math.ceil(ms / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function runDown() {
  const countdown = sandbox.querySelector("[data-left-ms]");
  if (!countdown || !play.classList.contains("playing")) return;
  const { gapMs } = current();
  const [atRest, started] = [countdown.textContent, performance.now()];
  const timer = setInterval(() => {
    const share = Math.min((performance.now() - started) / delayBefore(gapMs), 1);
    const isRunning = countdown.isConnected && play.classList.contains("playing");
    countdown.textContent = isRunning ? asClock(Math.max(countdown.dataset.leftMs - share * gapMs, 0)) : atRest;
    if (!isRunning) clearInterval(timer);
  }, 100);
}

document.addEventListener("sandbox:shown", runDown);
sandbox.addEventListener("click", ({ target }) => {
  if (!target.closest("#run-clock")) return;
  play.focus({ preventScroll: true }); // this button is about to go
  play.click();
});
