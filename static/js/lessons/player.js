// <lesson-player> steps through frames that the server drew, each in a <template>.
const FIRST_PAUSE_MS = 500;
const PAUSE_MS = 700;
const MS_PER_LETTER = 14; // long enough to take in the caption's first sentence

class LessonPlayer extends HTMLElement {
  #frames;
  #parts;
  #at = 0;
  #timer = null;

  connectedCallback() {
    this.#frames = [...this.querySelectorAll(":scope > template")];
    this.#parts = Object.fromEntries([...this.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]));
    this.#parts.play?.addEventListener("click", () => (this.#timer ? this.go(this.#at) : this.play()));
    this.#parts.scrubber?.addEventListener("input", ({ target }) => this.go(target.valueAsNumber - 1));
    for (const button of this.querySelectorAll("[data-go]")) {
      button.addEventListener("click", () => this.go(this.#at + Number(button.dataset.go)));
    }
    const isAnswered = this.closest("[data-stage]:not([data-stage=asked])");
    this.go(isAnswered ? this.#last : 0);
  }

  disconnectedCallback() {
    clearTimeout(this.#timer);
  }

  get #last() {
    return this.#frames.length - 1;
  }

  // Shows a frame and stops there, unless `pauseMs` says when to move on.
  go(frame, pauseMs = null) {
    clearTimeout(this.#timer);
    this.#at = Math.max(0, Math.min(this.#last, frame));
    this.#timer = pauseMs && this.#at < this.#last ? setTimeout(() => this.#advance(), pauseMs) : null;
    this.#draw();
  }

  play() {
    this.go(this.#at === this.#last ? 0 : this.#at, FIRST_PAUSE_MS);
  }

  #advance() {
    this.go(this.#at + 1, PAUSE_MS + MS_PER_LETTER * this.#frames[this.#at + 1].dataset.text.length);
  }

  #draw() {
    const { picture, caption, play, scrubber, count } = this.#parts;
    const frame = this.#frames[this.#at];
    picture.replaceChildren(frame.content.cloneNode(true));
    if (!play) return;
    const { text, why, kind } = frame.dataset;
    caption.setAttribute("aria-live", this.#timer ? "off" : "polite");
    caption.replaceChildren(Object.assign(document.createElement("strong"), { textContent: text }), ` ${why}`);
    caption.dataset.kind = kind;
    scrubber.value = this.#at + 1;
    count.textContent = `${this.#at + 1} / ${this.#frames.length}`;
    play.classList.toggle("playing", Boolean(this.#timer));
    play.lastElementChild.textContent = play.dataset[this.#timer ? "pause" : this.#at === this.#last ? "replay" : "play"];
    this.querySelector("[data-go='-1']").setAttribute("aria-disabled", this.#at === 0);
    this.querySelector("[data-go='1']").setAttribute("aria-disabled", this.#at === this.#last);
  }
}

customElements.define("lesson-player", LessonPlayer);
