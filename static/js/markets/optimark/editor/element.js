// <profile-editor prices columns side bid ask worth>, around the markup of markets/optimark/editor.html.
// It keeps its hidden field filled with the drawing's regions, and fires "change" on that field.
// If its form has fields named "side" or "cap", it follows them.
import { Grid, MAX_SQUARES } from "./grid.js";
import { COLUMN_SHARES, FULL, drawn, fromRegions, leftOut, toRegions } from "./drawing.js";
import { listen } from "./gestures.js";
import { count, fill, reading } from "./reading.js";
import { drawThumbnail, fromTemplate } from "./templates.js";
import { TOOLS, stroke } from "./tools.js";

const MAX_UNDO = 100;
const USUAL_TEMPLATE_COLUMNS = 40;

class ProfileEditor extends HTMLElement {
  static observedAttributes = ["prices", "columns", "side", "bid", "ask", "worth"];
  #parts;
  #grid;
  #drawing;
  #past = [];
  #future = [];
  #tool = "brush";
  #level = FULL;
  #template = null;

  connectedCallback() {
    if (this.#parts) return;
    this.#parts = Object.fromEntries(this.#all("[data-part]").map((part) => [part.dataset.part, part]));
    const { grid, sizes, strings, value } = this.#parts;
    this.#grid = new Grid(grid, sizes, strings.dataset);
    this.#drawing = this.#read(JSON.parse(value.value || "[]"));
    this.#listen();
    this.#build();
    this.#followForm();
  }

  attributeChangedCallback(name, before, now) {
    if (!this.#parts || before === now) return;
    // A change of side mirrors the drawing by itself, because its rows run from best to worst.
    if (name === "prices" || name === "columns") {
      const regions = JSON.parse(this.#parts.value.value);
      const isInSight = regions.some(({ price }) => this.#prices.includes(price));
      const old = this.#drawing;
      this.#drawing = isInSight ? this.#read(regions) : this.#sized((row, column) => old[row]?.[column] ?? 0);
      this.#past = [];
      this.#future = [];
    }
    this.#build();
  }

  // Replaces the drawing, in a way that can be undone. Returns a sentence for each thing that did not fit.
  load(regions) {
    const { prices, columns } = this.#axes;
    const facts = { high: prices[0][1], low: prices.at(-1)[1], most: count(columns * COLUMN_SHARES) };
    this.#commit(this.#read(regions));
    return leftOut(regions, this.#prices, columns).map((kind) => fill(this.#parts.strings.getAttribute(`data-lost-${kind}`), facts));
  }

  get #axes() {
    const [prices, columns, side, bid, ask, worth] = ProfileEditor.observedAttributes.map((name) => this.getAttribute(name));
    return { prices: JSON.parse(prices), columns: Number(columns), side, bid, ask, worth: JSON.parse(worth) };
  }

  // The owner's best first, like the drawing's rows.
  get #prices() {
    const { prices, side } = this.#axes;
    return (side === "buy" ? prices.reverse() : prices).map(([value]) => value);
  }

  #all(selector) {
    return [...this.querySelectorAll(selector)];
  }

  #sized(levelAt) {
    return drawn(this.#prices.length, this.#axes.columns, levelAt);
  }

  #read(regions) {
    return fromRegions(regions, this.#prices, this.#axes.columns, this.#axes.side);
  }

  #listen() {
    const { step, pan, price, size, value } = this.#parts;
    const stroked = (path) => stroke(this.#drawing, TOOLS[this.#tool], path, this.#level, this.#grid.step);
    listen(this.#grid, {
      preview: (path) => this.#show(stroked(path)),
      finish: (path) => this.#commit(stroked(path)),
      abandon: () => this.#show(),
      hasCorners: () => TOOLS[this.#tool].hasCorners,
      choose: (level) => this.#press({ level }),
    });
    this.addEventListener("click", ({ target }) => target.closest("button") && this.#press(target.closest("button").dataset));
    this.addEventListener("keydown", (event) => {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return;
      event.preventDefault();
      this.#press({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
    });
    step.addEventListener("change", () => this.#zoom());
    pan.addEventListener("input", () => {
      this.#grid.slideTo(pan.valueAsNumber);
      this.#show();
    });
    for (const choice of [price, size]) choice.addEventListener("change", () => this.#template && this.#press({ template: this.#template }));
    value.form?.addEventListener("input", ({ target }) => ["side", "cap"].includes(target.name) && this.#followForm());
  }

  #followForm() {
    const side = this.#parts.value.form?.elements.side?.value;
    if (side) this.setAttribute("side", side);
    this.#show();
  }

  #press({ tool, level, template, do: command }) {
    const { eleven, price, size } = this.#parts;
    if (tool) this.#tool = tool;
    if (level !== undefined) {
      this.#level = Number(level);
      if (this.#tool === "eraser") this.#tool = "brush";
    }
    if (template) {
      const prices = this.#prices;
      this.#commit(fromTemplate(template, prices.length, this.#axes.columns, prices.indexOf(price.value), Number(size.value)), template);
    }
    if (command === "clear") this.#commit(this.#sized());
    if (command === "undo") this.#restore(this.#past, this.#future);
    if (command === "redo") this.#restore(this.#future, this.#past);
    if (command === "levels") {
      eleven.hidden = !eleven.hidden;
      this.querySelector("[data-do=levels]").setAttribute("aria-expanded", !eleven.hidden);
    }
    this.#show();
  }

  #commit(drawing, template = null) {
    if (String(drawing) !== String(this.#drawing)) {
      this.#past = [...this.#past, this.#drawing].slice(-MAX_UNDO);
      this.#future = [];
    }
    this.#drawing = drawing;
    this.#template = template;
    this.#save();
  }

  #restore(from, to) {
    if (!from.length) return;
    to.push(this.#drawing);
    this.#drawing = from.pop();
    this.#template = null;
    this.#save();
  }

  #save() {
    const { value } = this.#parts;
    const regions = JSON.stringify(toRegions(this.#drawing, this.#prices));
    this.#show();
    if (value.value === regions) return;
    value.value = regions;
    value.dispatchEvent(new Event("change", { bubbles: true }));
  }

  // Zooms in on the square that was last touched.
  #zoom() {
    const grid = this.#grid;
    const step = Number(this.#parts.step.value);
    const column = Math.floor(((grid.cursor.column + 0.5) * grid.step) / step);
    grid.cursor = { ...grid.cursor, column };
    grid.first = column - MAX_SQUARES / 2;
    grid.build(this.#axes, step);
    this.#show();
  }

  #build() {
    const { step, zoom, price, size } = this.#parts;
    const { prices, columns, side, bid, ask } = this.#axes;
    const widest = Math.ceil(columns / MAX_SQUARES);
    const inShares = (each) => [each, count(each * COLUMN_SHARES)];
    offer(step, [widest, ...[5, 2, 1].filter((each) => each < widest)].map(inShares), widest);
    offer(price, prices, (side === "buy" ? bid : ask) || prices[prices.length >> 1][0]);
    offer(size, Array.from({ length: columns }, (_, n) => inShares(n + 1)), Math.min(USUAL_TEMPLATE_COLUMNS, columns));
    zoom.hidden = widest === 1;
    for (const button of this.#all("[data-template]")) drawThumbnail(button.firstElementChild, button.dataset.template, side);
    this.#grid.build(this.#axes, Number(step.value));
    this.#save();
  }

  #show(drawing = this.#drawing) {
    const { pan, value, strings, reading: sentence } = this.#parts;
    const { prices, side } = this.#axes;
    const grid = this.#grid;
    grid.show(drawing);
    Object.assign(pan, { max: grid.total - grid.width, value: grid.first, hidden: grid.total === grid.width });
    const cap = value.form?.elements.cap?.value.trim();
    const text = reading(toRegions(drawing, this.#prices), { side, names: new Map(prices), cap, strings: strings.dataset });
    if (sentence.textContent !== text) sentence.textContent = text;
    for (const button of this.#all("[data-tool], [data-level]")) {
      const { tool = this.#tool, level = this.#level } = button.dataset;
      button.setAttribute("aria-pressed", tool === this.#tool && Number(level) === this.#level);
    }
    this.querySelector("[data-do=undo]").setAttribute("aria-disabled", !this.#past.length);
    this.querySelector("[data-do=redo]").setAttribute("aria-disabled", !this.#future.length);
  }
}

// Fills a <select> from [value, name] pairs, and keeps its choice if that is still there.
function offer(select, choices, usual) {
  const values = choices.map(([value]) => String(value));
  const chosen = [select.value, String(usual), values[0]].find((value) => values.includes(value));
  select.replaceChildren(...choices.map(([value, name]) => new Option(name, value)));
  select.value = chosen;
}

customElements.define("profile-editor", ProfileEditor);
