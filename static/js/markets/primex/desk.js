// Ties the desk to the picture: who is playing, what they see, and where a response would land.
import { sandbox } from "../../sandbox/server.js";

const named = (name) => sandbox.querySelector(`[name="show-${name}"]`);
const chosen = (name) => sandbox.querySelector(`[name="show-${name}"]:checked`)?.value;
const response = sandbox.querySelector('[data-action="respond"]').elements;
const ownSight = document.getElementById("px-own-sight");
const target = () => document.querySelector("#px-target p").dataset;
const ruler = () => sandbox.querySelector(".px-ruler");

function takeRole() {
  for (const panel of sandbox.querySelectorAll("[data-role]")) {
    for (const field of panel.querySelectorAll('[name="trader"]')) field.value = named(panel.dataset.role).value;
  }
  const name = named(chosen("role") ?? "crowd").value.trim();
  named("viewer").value = chosen("sight") === "own" ? `trader:${name}` : "";
  ownSight.textContent = ownSight.dataset.label.replace("{name}", () => name);
  response.order.value = target().auction;
  aim();
}

// A marker on the ruler shows the price that the response form would offer.
function aim() {
  const { cents, side } = ruler().dataset;
  const canAim = chosen("role") === "crowd" && target().side === side && cents > 0;
  ruler().classList.toggle("px-can-aim", canAim);
  ruler().querySelector(".px-aim")?.remove();
  const share = Math.min(response.offset.value / cents, 1);
  if (!canAim || !(share >= 0)) return;
  const marker = Object.assign(document.createElement("span"), { className: "px-aim" });
  marker.style.left = `${100 * (side === "sell" ? share : 1 - share)}%`;
  ruler().querySelector(".px-track").append(marker);
}

sandbox.addEventListener("click", (event) => {
  const track = event.target.closest(".px-can-aim .px-track");
  if (!track) return;
  const { cents, side } = ruler().dataset;
  const { left, width } = track.getBoundingClientRect();
  const share = (event.clientX - left) / width;
  response.offset.value = Math.round(cents * (side === "sell" ? share : 1 - share));
  aim();
});

// Capturing, so that the viewer is settled before the frame asks for a redraw.
sandbox.addEventListener("change", takeRole, true);
response.offset.addEventListener("input", aim);
document.addEventListener("sandbox:shown", takeRole);
takeRole();
