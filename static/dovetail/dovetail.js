// Unfold copies a chosen file's name into the nearest text box, unless the input has this mark.
for (const input of document.querySelectorAll(".dt input[type=file]")) input.hasChangeListener = true;

// A control with aria-keyshortcuts answers to that key, unless somebody is typing.
document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("textarea, select, input:not([type=checkbox], [type=radio])");
  if (event.key === "Escape") {
    for (const menu of document.querySelectorAll(".dt-menu[open]")) menu.open = false;
    if (typing) event.target.blur();
  }
  if (typing || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  const key = CSS.escape(event.key.toLowerCase());
  const control = document.querySelector(`.dt [aria-keyshortcuts~="${key}"]`);
  if (!control) return;
  event.preventDefault();
  if (control.matches("input")) control.focus();
  else control.click();
});

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll(".dt-menu[open]")) menu.open = menu.contains(event.target);
});

// Browsers offer the clipboard's own interface only over HTTPS or on this machine.
document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copies]");
  if (!button) return;
  const source = document.getElementById(button.dataset.copies);
  getSelection().selectAllChildren(source);
  try {
    await navigator.clipboard.writeText(source.textContent);
  } catch {
    if (!document.execCommand("copy")) return;
  }
  button.textContent = button.dataset.copied;
});

// A browser tries autofocus once, and gives up if the theme has not yet shown the page.
window.addEventListener("load", () => {
  requestAnimationFrame(() => {
    if (document.activeElement === document.body) document.querySelector(".dt [autofocus]")?.focus();
  });
});
