// Fills the ladder's rows from the book (#tse-book) and the student's ticket (#tse-ticket).
// A student's rows keep their prices until asked to move. Other screens follow the market.
import { socket } from "../../room/screen.js";

const SIDES = ["sell", "buy"];
const MARKS = ["special", "sequential", "likely", "last"];
const SHIFT = 4;
const SIZES = new Intl.NumberFormat(document.documentElement.lang, { notation: "compact" });

const isSeat = document.querySelector(".seat") !== null;
const centres = new WeakMap(); // a new round brings a new ladder
let wasAwaitingClient = false;
let shownPeriod;

const yen = (price) => `¥${price}`;
const signed = (gain) => `${gain < 0 ? "−" : "+"}${yen(Math.abs(Number(gain.toFixed(2))))}`;

function findOrAdd(parent, selector, tag, className = "") {
  const found = parent.querySelector(selector);
  return found ?? parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function commandFor(ticket, price) {
  const { side, quantity, order } = ticket.dataset;
  if (order && price !== "any") return { do: "amend", id: order, price };
  return { do: "order", side, quantity, ...(price === "any" ? {} : { price }) };
}

function drawButton(cell, price, priceText, ticket, words) {
  const { side, worth } = ticket.dataset;
  const button = findOrAdd(cell, "button", "button");
  const isYours = ticket.querySelector(`[data-at="${price}"]`) !== null;
  const gain = worth && price !== "any" ? (worth - price) * (side === "buy" ? 1 : -1) : null;
  write(findOrAdd(button, "span", "span"), isYours ? `● ${words.yours}` : words[side]);
  write(findOrAdd(button, "small", "small"), gain === null ? "" : signed(gain));
  button.disabled = !worth || ("bounded" in ticket.dataset && gain < 0);
  button.dataset.command = JSON.stringify(commandFor(ticket, price));
  button.classList.toggle("yours", isYours);
  button.classList.toggle("losing", gain < 0);
  button.setAttribute("aria-label", words[`${side}At`].replace("{price}", priceText));
  button.setAttribute("aria-description", button.textContent);
  button.setAttribute("aria-disabled", socket.state !== "live" || !document.querySelector("[data-trading]"));
}

function draw() {
  const ladder = document.getElementById("tse-ladder");
  if (!ladder) return;
  const book = document.getElementById("tse-book");
  const ticket = document.getElementById("tse-ticket");
  const anyRow = ladder.querySelector(".any");
  const rows = [...ladder.querySelectorAll("tbody tr:not(.any)")].filter((row) => row.offsetParent);
  if (!rows.length) return;
  const [focus, low, high] = ["focus", "low", "high"].map((name) => Number(book.dataset[name]));
  const half = Math.floor(rows.length / 2);
  // The buttons were off until the client's order came, so moving the rows now cannot cause a wrong tap.
  if (wasAwaitingClient && ticket?.dataset.worth) centres.set(ladder, Math.round(ticket.dataset.worth));
  wasAwaitingClient = ticket?.hasAttribute("data-awaits-client");
  // New shares have a new worth, and the rows move to the prices that can gain on it.
  const { period, centre: wanted } = ticket?.dataset ?? {};
  if (wanted && (period !== shownPeriod || !centres.has(ladder))) centres.set(ladder, Number(wanted));
  shownPeriod = period;
  let centre = centres.get(ladder) ?? focus;
  if (!isSeat && Math.abs(centre - focus) > half / 2) centre = focus;
  centre = Math.min(Math.max(centre, low + half), high - half);
  centres.set(ladder, centre);

  const levels = new Map([...book.children].map((level) => [level.value, level.dataset]));
  const deepest = Math.max(1, ...[...levels.values()].flatMap((level) => SIDES.map((side) => Number(level[side]))));
  const prices = ["any", ...rows.map((_row, index) => String(centre + half - index))];
  [anyRow, ...rows].forEach((row, index) => {
    const price = prices[index];
    const [label, markLabel] = row.querySelector("th").children;
    const mark = MARKS.find((name) => book.dataset[name] === price);
    if (row !== anyRow) write(label, yen(price));
    write(markLabel, mark ? ladder.dataset[mark] : "");
    row.dataset.mark = mark ?? "";
    for (const side of SIDES) {
      const cell = row.querySelector(`.${side}`);
      const size = Number(levels.get(price)?.[side] ?? 0);
      write(findOrAdd(cell, ".size", "span", "size"), size ? SIZES.format(size) : "");
      cell.style.setProperty("--depth", `${(100 * size) / deepest}%`);
      if (ticket?.dataset.side === side) drawButton(cell, price, label.textContent, ticket, ladder.dataset);
    }
  });
  const centreButton = document.getElementById("tse-centre");
  write(centreButton, ladder.dataset.goTo.replace("{price}", yen(focus)));
  centreButton.classList.toggle("primary", Math.abs(centre - focus) > half);
}

// This runs before the room sends the button's command.
function onClick({ target, detail: taps }) {
  // The exchange cannot turn a limit order into a market order, so the old one goes first.
  const replaced = target.closest("button[data-replaces]:not([aria-disabled=true])")?.dataset.replaces;
  if (replaced && taps < 2) socket.send({ do: "cancel", id: replaced });
  const ladder = target.closest("#tse-ladder");
  const button = target.closest("button");
  if (!ladder || !button) return;
  const { command, shift } = button.dataset;
  if (!command) {
    if (shift) centres.set(ladder, centres.get(ladder) + SHIFT * shift);
    else centres.set(ladder, Number(document.getElementById("tse-book").dataset.focus));
    return draw();
  }
  const { order } = document.getElementById("tse-ticket").dataset;
  const isMarketOrderAlready = document.querySelector('.next[data-at="any"]') !== null;
  if (order && button.closest(".any") && !isMarketOrderAlready) socket.send({ do: "cancel", id: order });
}

document.addEventListener("click", onClick, { capture: true });
document.addEventListener("room:drawn", draw);
addEventListener("resize", draw);
draw();
