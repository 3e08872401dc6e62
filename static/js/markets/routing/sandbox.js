// On a phone the books begin below the send buttons, so a tap brings all of them into sight.
import { sandbox } from "../../sandbox/server.js";

sandbox.querySelector(".sor-quick").addEventListener("htmx:beforeRequest", () => {
  const isCutOff = sandbox.querySelector(".sor-books").getBoundingClientRect().bottom > innerHeight;
  if (isCutOff) sandbox.querySelector(".player").scrollIntoView();
});
