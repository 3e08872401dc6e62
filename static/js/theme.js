// A plain, blocking script: the theme must be set before the first paint.
(() => {
  const root = document.documentElement;
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  let chosen = null;
  try {
    chosen = localStorage.getItem("theme");
  } catch {
    // Storage is blocked, so the system's theme stands.
  }

  function apply() {
    root.dataset.theme = chosen ?? (systemIsDark.matches ? "dark" : "light");
    document.dispatchEvent(new Event("theme:changed"));
  }

  apply();
  systemIsDark.addEventListener("change", apply);
  document.addEventListener("click", (event) => {
    if (!event.target.closest("[data-theme-switch]")) return;
    chosen = root.dataset.theme === "dark" ? "light" : "dark";
    apply();
    try {
      localStorage.setItem("theme", chosen);
    } catch {
      // The choice then lasts for this page only.
    }
  });
})();
