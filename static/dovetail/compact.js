// A row's panel covers the rows below it, so it closes as soon as attention moves on.
(() => {
  const openPanel = () => document.querySelector("details[name=panel][open]");

  for (const name of ["focusin", "click"]) {
    document.addEventListener(name, ({ target }) => {
      const panel = openPanel();
      // Signing in again, in a dialog, is no reason to lose one's place.
      if (panel && !panel.contains(target) && !target.closest("dialog")) panel.open = false;
    });
  }

  document.addEventListener(
    "toggle",
    ({ target }) => {
      if (target !== openPanel()) return;
      target.lastElementChild.scrollIntoView({ block: "nearest" });
      target.querySelector("input[type=search]")?.focus();
    },
    true,
  );

  document.addEventListener(
    "keydown",
    (event) => {
      const panel = openPanel();
      if (event.key !== "Escape" || !panel) return;
      panel.open = false;
      panel.querySelector("summary").focus();
    },
    true,
  );
})();
