// Keeps a room's screen in step with the server. After each frame, "room:drawn" fires on the document.
import { setClock, stopClock } from "./clock.js";
import { sendCommandsTo } from "./commands.js";
import { morph } from "./morph.js";
import { RoomSocket } from "./socket.js";

const room = document.getElementById("room");
const connection = document.getElementById("connection");
const announcer = document.getElementById("announcer");

export const socket = new RoomSocket(room.dataset.socket);

const lines = new Map();
let announced = null;

// A patch's items are new lines, or [start, count] for a run of the old ones.
function patched(old, patch) {
  return patch.flatMap((item) => (Array.isArray(item) ? old.slice(item[0], item[0] + item[1]) : item));
}

// A region may lie within another, and then has no element until that one is drawn.
function draw(region) {
  morph(region, (lines.get(region.dataset.region) ?? []).join("\n"));
  region.querySelectorAll("[data-region]").forEach(draw);
}

// Own fills, halts and news are read aloud once. Ticks are not.
function announce() {
  const elements = [...room.querySelectorAll("[data-announce]")];
  const present = new Map(elements.map((each) => [each.id + each.textContent, each.textContent]));
  const fresh = [...present].filter(([key]) => announced && !announced.has(key));
  if (fresh.length) announcer.textContent = fresh.map(([, text]) => text).join(" ");
  announced = present;
}

// A student's orders are off unless the socket is live and the market trading.
function gateControls() {
  const isLive = socket.state === "live";
  const isTrading = room.querySelector("[data-trading]") !== null;
  for (const button of room.querySelectorAll("button[data-command], form[data-command] button:not([type=button])")) {
    const isOrder = button.closest(".seat") && !button.closest("[data-region=run], [data-anytime]");
    button.setAttribute("aria-disabled", !isLive || Boolean(isOrder && !isTrading));
  }
}

socket.addEventListener("frame", ({ detail: frame }) => {
  const changes = Object.entries(frame.regions ?? {});
  // A new connection starts from nothing, so a region that it leaves out is empty.
  if (frame.number === 1) {
    const leftOut = [...lines.keys()].filter((name) => !frame.regions?.[name]);
    changes.unshift(...leftOut.map((name) => [name, null]));
  }
  for (const [name, patch] of changes) {
    lines.set(name, patched(lines.get(name) ?? [], patch ?? []));
    document.querySelectorAll(`[data-region="${name}"]`).forEach(draw);
  }
  setClock(frame.clock);
  if (!changes.length) return;
  gateControls();
  announce();
  document.dispatchEvent(new Event("room:drawn"));
});

socket.addEventListener("state", () => {
  room.dataset.state = connection.dataset.state = socket.state;
  connection.textContent = connection.dataset[socket.state];
  if (socket.state !== "live") stopClock();
  gateControls();
});

sendCommandsTo(socket, room);
