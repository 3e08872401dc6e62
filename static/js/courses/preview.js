// After a change to how the file is read, the preview is stale, so Import waits for a new one.
document.getElementById("reading").addEventListener("input", (event) => {
  const { form } = event.target;
  form.querySelector("[name=import]")?.setAttribute("disabled", "");
  form.querySelector("#read-again")?.removeAttribute("hidden");
  form.querySelector("#reading button").classList.add("primary");
});
