// Stands in for a WebSocket on a network that blocks them. marketlab/rooms/live/transport/polling.py answers.
const PAUSE_MS = 200;
const BROKEN = 1006;

export class PollingSocket {
  #token = "";
  #stop = new AbortController();
  #sending = Promise.resolve();
  #endPause;

  constructor(url) {
    this.#run(url).catch(() => this.#closed(BROKEN));
  }

  // One at a time, so that commands arrive in the order that they were given.
  send(text) {
    this.#sending = this.#sending
      .then(() => this.#post("/poll/send/", text))
      .then(() => this.#endPause?.(), () => this.#closed(BROKEN));
  }

  close() {
    this.#stop.abort();
  }

  async #run(url) {
    this.#token = await this.#post(url);
    this.onopen?.();
    for (;;) {
      const data = await this.#post("/poll/next/");
      this.onmessage?.({ data });
      await new Promise((resolve) => setTimeout((this.#endPause = resolve), PAUSE_MS));
    }
  }

  async #post(url, body) {
    const headers = { "Room-Line": this.#token };
    const response = await fetch(url, { method: "POST", body, headers, signal: this.#stop.signal });
    const closing = response.headers.get("Room-Closing");
    if (closing || !response.ok) this.#closed(Number(closing ?? BROKEN));
    this.#stop.signal.throwIfAborted();
    return response.text();
  }

  #closed(code) {
    if (this.#stop.signal.aborted) return;
    this.close();
    this.onclose?.({ code });
  }
}
