// Sends a message through a websocket, and tells both this phone and the server whether it came back.

const PATIENCE_MS = 6000;

const form = document.getElementById("phone-test");

function roundTrip() {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(location.origin.replace("http", "ws") + form.dataset.socket);
    socket.addEventListener("open", () => socket.send("hello"));
    socket.addEventListener("message", resolve);
    socket.addEventListener("close", reject);
    setTimeout(reject, PATIENCE_MS);
  });
}

function report(result) {
  for (const notice of form.querySelectorAll("[data-result]")) {
    notice.hidden = notice.dataset.result !== result;
  }
  const body = new URLSearchParams(new FormData(form));
  body.set("websockets", result);
  return fetch(location.href, { method: "POST", body });
}

roundTrip().then(() => report("yes"), () => report("no"));
