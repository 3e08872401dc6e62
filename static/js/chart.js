// <plotly-chart figure="…"> draws a figure made by marketlab/web/charts.py. Plotly is large, so it
// is fetched only when the first chart scrolls into view.
let library;

// Unless this id is taken, plotly.js adds a <style> for maps, which the CSP refuses. The id can
// change with Plotly's version, and the browser tests then report the refusal.
const MAP_STYLES_ID = "9f215cf04c5486422605d13261cb87401f4e7763b6296af81e98efbc0130da53";

function plotly() {
  library ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL("../vendor/plotly.min.js", import.meta.url);
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      library = undefined;
      reject(new Error("plotly.js could not be loaded"));
    };
    document.head.append(Object.assign(document.createElement("template"), { id: MAP_STYLES_ID }), script);
  });
  return library;
}

// Figures name design tokens, as "var(--buy)", so that they follow the theme.
function themed(text, element) {
  const style = getComputedStyle(element);
  return JSON.parse(text, (_key, value) => {
    const token = typeof value === "string" && value.match(/^var\((--[\w-]+)\)$/);
    return token ? style.getPropertyValue(token[1]).trim() : value;
  });
}

class PlotlyChart extends HTMLElement {
  static observedAttributes = ["figure"];
  #isVisible = false;
  #redraw = () => this.#draw();
  #resizes = new ResizeObserver(this.#redraw);
  #sightings = new IntersectionObserver((entries) => {
    this.#isVisible = entries.at(-1).isIntersecting;
    this.#draw();
  });

  connectedCallback() {
    this.#sightings.observe(this);
    this.#resizes.observe(this);
    document.addEventListener("theme:changed", this.#redraw);
  }

  disconnectedCallback() {
    this.#sightings.disconnect();
    this.#resizes.disconnect();
    document.removeEventListener("theme:changed", this.#redraw);
    window.Plotly?.purge(this); // or its listeners and WebGL context stay for good
  }

  attributeChangedCallback() {
    this.#draw();
  }

  async #draw() {
    if (!this.#isVisible) return;
    const Plotly = await plotly();
    if (!this.isConnected || !this.clientWidth) return;
    const { data, layout } = themed(this.getAttribute("figure"), this);
    layout.font.size = 0.85 * parseFloat(getComputedStyle(document.documentElement).fontSize);
    await Plotly.react(
      this,
      data,
      { ...layout, width: this.clientWidth, height: this.clientHeight },
      { displayModeBar: false, showSendToCloud: false },
    );
    this.dispatchEvent(new Event("chart:drawn", { bubbles: true }));
  }
}

customElements.define("plotly-chart", PlotlyChart);
