// A replay is a sandbox's picture and transport, with nothing to change.
import "../chart.js";
import "../linking.js";
import "../sandbox/notices.js";
import "../sandbox/transport.js";
import { current, send } from "../sandbox/server.js";

const remember = () => history.replaceState(null, "", `?position=${current().position}`);
let timer;

document.addEventListener("sandbox:shown", () => {
  clearTimeout(timer);
  timer = setTimeout(remember, 150);
});

document.getElementById("to-sandbox")?.addEventListener("click", async () => {
  await send({ action: "sandbox" });
  remember();
  document.getElementById("sandbox-link")?.click();
});
