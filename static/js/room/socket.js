// A room's connection. It reconnects after any silence, close or missed frame, and never queues a
// command while offline. If an answer was lost it asks what became of the command, and no more.
import { PollingSocket } from "./polling.js";

const SILENCE_MS = 4500;
const HANDSHAKE_MS = 5000;
const ECHO_MS = 2500;
const ECHO_GRACE_MS = 500;
const REPORT_MS = 2000;
const REFUSALS_BEFORE_POLLING = 2;
const BUSY = 4001;
const ENDINGS = { 4002: "replaced", 4003: "gone" };

async function isServerThere() {
  const page = await fetch("/healthz?live", { cache: "no-store" }).catch(() => null);
  return Boolean(page?.ok);
}

export class RoomSocket extends EventTarget {
  state = "connecting";
  #socket;
  #clock;
  #frames = 0;
  #reported = 0;
  #failures = 0;
  #refusals = 0;
  #timer;
  #awaitingEcho; // the websocket, until a message has come through it
  #hasPollingFailed = false;
  #unanswered = new Map();
  #viewOptions;

  constructor(path) {
    super();
    this.url = new URL(path, location.href).href;
    const retryNow = () => this.state === "lost" && !document.hidden && this.#connect();
    addEventListener("online", retryNow);
    addEventListener("offline", () => this.state === "live" && this.#lose());
    document.addEventListener("visibilitychange", retryNow);
    this.#connect();
  }

  // Resolves to the server's answer, or to null if the socket is down.
  send(command) {
    if (this.state !== "live") return Promise.resolve(null);
    const id = [...crypto.getRandomValues(new Uint32Array(3))].map((n) => n.toString(36)).join("");
    const message = { id, stamp: this.#clock.stamp, round: this.#clock.round, command };
    this.#write(message);
    return new Promise((resolve) => this.#unanswered.set(id, { message, resolve }));
  }

  setViewOptions(options) {
    this.#viewOptions = options;
    if (this.state === "live") this.#write({ stamp: this.#clock.stamp, look: options });
  }

  #write(message) {
    this.#socket.send(JSON.stringify(message));
  }

  #connect() {
    this.#drop();
    this.#frames = 0;
    const isBlocked = this.#refusals >= REFUSALS_BEFORE_POLLING;
    this.#socket = isBlocked
      ? new PollingSocket(this.url.replace("/ws/", "/poll/"))
      : this.#openWebSocket();
    this.#socket.onopen = () => {
      if (!isBlocked) this.#write({ stamp: 0 });
      this.#expectWithin(3 * SILENCE_MS); // a crowded server is slow to greet
    };
    this.#socket.onmessage = ({ data }) => {
      this.#awaitingEcho = null;
      if (data !== "{}") this.#receive(JSON.parse(data));
    };
    this.#socket.onclose = ({ code }) => (code in ENDINGS ? this.#end(ENDINGS[code]) : this.#lose(code));
    this.#expectWithin(HANDSHAKE_MS);
  }

  // The server answers the first message at once, however many phones are waiting to be admitted.
  #openWebSocket() {
    const url = new URL(this.url.replace(/^http/, "ws"));
    url.searchParams.set("echo", "1");
    const socket = (this.#awaitingEcho = new WebSocket(url));
    // If polling did no better, the fault may be one frozen process, which a proxy needs time to skip.
    if (!this.#hasPollingFailed) setTimeout(() => this.#pollIfSwallowed(socket), ECHO_MS);
    return socket;
  }

  async #pollIfSwallowed(socket) {
    if (socket !== this.#awaitingEcho || !(await isServerThere())) return;
    await new Promise((resolve) => setTimeout(resolve, ECHO_GRACE_MS));
    if (socket !== this.#awaitingEcho) return;
    this.#refusals = REFUSALS_BEFORE_POLLING;
    this.#connect();
  }

  #expectWithin(ms) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#lose(), ms);
  }

  #receive(frame) {
    // Each frame patches the one before, so after a gap only a new connection can be trusted.
    if (frame.number !== ++this.#frames) return this.#lose();
    this.#expectWithin(SILENCE_MS);
    this.#clock = frame.clock;
    if (this.state !== "live") {
      this.#failures = 0;
      this.#hasPollingFailed = false;
      this.#refusals = this.#socket instanceof PollingSocket ? REFUSALS_BEFORE_POLLING - 1 : 0;
      this.#become("live");
      for (const { message } of this.#unanswered.values()) this.#write({ ...message, command: {}, is_repeat: true });
      if (this.#viewOptions) this.setViewOptions(this.#viewOptions);
    }
    if (Math.abs(frame.clock.stamp - this.#reported) >= REPORT_MS) {
      this.#reported = frame.clock.stamp;
      this.#write({ stamp: this.#reported });
    }
    this.dispatchEvent(new CustomEvent("frame", { detail: frame }));
    for (const answer of frame.answers ?? []) {
      const id = answer.id ?? [...this.#unanswered.keys()].pop(); // an unreadable message has none
      this.#unanswered.get(id)?.resolve(answer);
      this.#unanswered.delete(id);
    }
  }

  #lose(code = 0) {
    this.#drop();
    if (!this.#frames && code < 4000) {
      if (this.#socket instanceof PollingSocket) [this.#hasPollingFailed, this.#refusals] = [true, 0];
      else this.#suspectFirewall();
    }
    this.#become(code === BUSY ? "busy" : "lost");
    // Spread out, so that a whole hall does not come back in the same instant.
    const delay = Math.min(250 * 2 ** this.#failures++, 2000) * (0.5 + Math.random() / 2);
    this.#timer = setTimeout(() => this.#connect(), delay);
  }

  // A socket that fails while pages still load is being blocked. If both fail, the server is away.
  async #suspectFirewall() {
    const isThere = await isServerThere();
    if (this.state !== "live") this.#refusals = isThere ? this.#refusals + 1 : 0;
  }

  #end(state) {
    this.#drop();
    this.#become(state);
  }

  #drop() {
    clearTimeout(this.#timer);
    this.#awaitingEcho = null;
    if (!this.#socket) return;
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  #become(state) {
    if (state === this.state) return;
    this.state = state;
    this.dispatchEvent(new Event("state"));
  }
}
