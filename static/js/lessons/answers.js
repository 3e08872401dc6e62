// The answer widgets that need more than a form: clicking in the picture, and putting in order.
const PICTURE = "lesson-player [data-part=picture]";
const figuresOf = (text) => text.replace(/[^\d./]/g, "").replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "");

// Each part of the picture that stands for one of the question's radio buttons, with that button.
function candidates() {
  const widget = document.querySelector("[data-pick-price], [data-pick-trader]");
  if (!widget) return [];
  const radios = [...widget.querySelectorAll("input")];
  const { pickPrice } = widget.dataset;
  const marks = document.querySelectorAll(`${PICTURE} :is(${pickPrice ?? "[data-party], [data-parties]"})`);
  const radioFor = (mark) => {
    if (pickPrice) return radios.find((radio) => figuresOf(radio.parentElement.textContent) === figuresOf(mark.textContent));
    const parties = mark.dataset.party ? [mark.dataset.party] : JSON.parse(mark.dataset.parties ?? "[]");
    return parties.length === 1 && radios.find((radio) => radio.value === parties[0]);
  };
  return [...marks].map((mark) => [(pickPrice && mark.closest("tr")) || mark, radioFor(mark)]).filter(([, radio]) => radio);
}

export function markPicture() {
  for (const [mark, radio] of candidates()) {
    mark.classList.add("pickable");
    mark.classList.toggle("picked", radio.checked);
  }
}

function move(button) {
  const row = button.closest("li");
  if (button.dataset.move === "earlier") row.previousElementSibling?.before(row);
  else row.nextElementSibling?.after(row);
  button.focus();
}

document.addEventListener("change", markPicture);
document.addEventListener("click", ({ target }) => {
  candidates().find(([mark]) => mark.contains(target))?.[1].click();
  if (target.matches(".arrange [data-move]")) move(target);
});
markPicture();
