// A new course starts in the browser's own time zone.
const select = document.querySelector("[name=time_zone]");
const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
const isKnown = [...select.options].some(({ value }) => value === timeZone);
if (isKnown && !select.querySelector("[selected]")) select.value = timeZone;
