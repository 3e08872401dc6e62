// The switch sets Django's language cookie and draws the same page again.
document.addEventListener("click", ({ target }) => {
  const language = target.closest("[data-language]")?.dataset.language;
  if (!language) return;
  document.cookie = `django_language=${language}; path=/; max-age=31536000; samesite=lax`;
  // A reload would send a form again, but only a reload leaves a page whose address has a fragment.
  if (location.hash) location.reload();
  else location.replace(location.href);
});
