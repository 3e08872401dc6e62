// Shows a new token. It comes in the answer alone, because the server keeps only its hash.
let hadToken = false;

function show(token) {
  const box = document.getElementById("token-box");
  if (!box) return;
  const [field, command] = box.querySelectorAll("input, textarea");
  field.value = token;
  command.value = token && `python -m ${command.dataset.example} ${location.origin} --token ${token}`;
  box.hidden = !token;
  if (token) field.select();
}

document.addEventListener("room:answered", ({ target, detail: answer }) => {
  if (answer?.token && target.closest("#program")) show(answer.token);
});

// The instructor may revoke it too, and a dead token must not stay on the screen.
document.addEventListener("room:drawn", () => {
  const hasToken = document.getElementById("revoke-token") !== null;
  if (hadToken && !hasToken) show("");
  hadToken = hasToken;
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("#token, #token-command")) target.select();
});
