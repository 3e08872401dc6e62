// Shows a new token. It comes in the answer alone, because the server keeps only its hash.
document.addEventListener("room:answered", ({ target, detail: answer }) => {
  if (!answer?.ok || !target.closest("#program")) return;
  const field = document.getElementById("token");
  field.value = answer.token ?? "";
  document.getElementById("token-box").hidden = !answer.token;
  if (answer.token) field.select();
});
