// A room's socket. It reconnects after any silence or close, and never queues a command while
// offline. One that was sent but not answered is sent again under the same id, which the server
// carries out at most once, and only if it is still fresh.
const SILENCE_MS = 4500;
const REPORT_MS = 2000;
const NOT_YOURS = 4003;

export class RoomSocket extends EventTarget {
  state = "connecting";
  #socket;
  #clock;
  #reported = 0;
  #failures = 0;
  #timer;
  #unanswered = new Map();
  #look;

  constructor(path) {
    super();
    this.url = new URL(path, location.href).href.replace(/^http/, "ws");
    const hurry = () => this.state === "lost" && !document.hidden && this.#connect();
    addEventListener("online", hurry);
    addEventListener("offline", () => this.state === "live" && this.#lose());
    document.addEventListener("visibilitychange", hurry);
    this.#connect();
  }

  // Resolves to the server's answer, or to null if the socket is down.
  send(command) {
    if (this.state !== "live") return Promise.resolve(null);
    const id = [...crypto.getRandomValues(new Uint32Array(3))].map((n) => n.toString(36)).join("");
    const text = JSON.stringify({ id, stamp: this.#clock.stamp, round: this.#clock.round, command });
    this.#socket.send(text);
    return new Promise((resolve) => this.#unanswered.set(id, { text, resolve }));
  }

  look(choices) {
    this.#look = choices;
    if (this.state === "live") this.#socket.send(JSON.stringify({ stamp: this.#clock.stamp, look: choices }));
  }

  #connect() {
    this.#drop();
    this.#socket = new WebSocket(this.url);
    this.#socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    this.#socket.onclose = ({ code }) => (code === NOT_YOURS ? this.#end() : this.#lose());
    this.#timer = setTimeout(() => this.#lose(), 3 * SILENCE_MS); // a crowded server is slow to greet
  }

  #receive(frame) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#lose(), SILENCE_MS);
    this.#clock = frame.clock;
    if (this.state !== "live") {
      this.#failures = 0;
      this.#become("live");
      for (const { text } of this.#unanswered.values()) this.#socket.send(text);
      if (this.#look) this.look(this.#look);
    }
    if (Math.abs(frame.clock.stamp - this.#reported) >= REPORT_MS) {
      this.#reported = frame.clock.stamp;
      this.#socket.send(JSON.stringify({ stamp: this.#reported }));
    }
    this.dispatchEvent(new CustomEvent("frame", { detail: frame }));
    for (const answer of frame.answers ?? []) {
      this.#unanswered.get(answer.id)?.resolve(answer);
      this.#unanswered.delete(answer.id);
    }
  }

  #lose() {
    this.#drop();
    this.#become("lost");
    // Spread out, so that a whole hall does not come back in the same instant.
    const delay = Math.min(250 * 2 ** this.#failures++, 2000) * (0.5 + Math.random() / 2);
    this.#timer = setTimeout(() => this.#connect(), delay);
  }

  #end() {
    this.#drop();
    this.#become("gone");
  }

  #drop() {
    clearTimeout(this.#timer);
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  #become(state) {
    this.state = state;
    this.dispatchEvent(new Event("state"));
  }
}
