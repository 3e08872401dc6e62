// Countdowns run in the browser, from the clock in the last frame. An element with data-ends-ms
// shows the time left: a <progress> as its value in milliseconds, any other as text.
const roundClock = document.getElementById("round-clock");
let clock = { now_ms: 0, ends_ms: 0, rate: 0 };
let heardAt = 0;

export function setClock(latest) {
  clock = latest;
  heardAt = performance.now();
  showTime();
}

export function stopClock() {
  setClock({ ...clock, now_ms: nowMs(), rate: 0 });
}

const nowMs = () => clock.now_ms + (performance.now() - heardAt) * clock.rate;

function write(element, leftMs) {
  const seconds = Math.ceil(Math.max(leftMs, 0) / 1000);
  const text = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  if (element.textContent !== text) element.textContent = text;
}

function showTime() {
  const now = nowMs();
  roundClock.hidden = !clock.ends_ms;
  write(roundClock, now < 0 ? -now : clock.ends_ms - now);
  for (const element of document.querySelectorAll("[data-ends-ms]")) {
    const leftMs = Number(element.dataset.endsMs) - Math.max(now, 0);
    if (element.nodeName === "PROGRESS") element.value = Math.max(leftMs, 0);
    else write(element, leftMs);
  }
}

setInterval(showTime, 100);
