// The boxes that hold a record to try something on. Typing or picking announces "specimen-changed".
(() => {
  const announce = () => document.body.dispatchEvent(new Event("specimen-changed"));

  document.addEventListener("input", ({ target }) => {
    if (target.matches(".dt-box textarea")) announce();
  });
  document.getElementById("specimens")?.addEventListener("toggle", announce, true);
  document.addEventListener("click", ({ target }) => {
    const pick = target.closest(".dt-box [data-record]");
    if (!pick) return;
    const box = pick.closest(".dt-box");
    box.querySelector("textarea").value = pick.dataset.record;
    box.querySelector("input").focus();
    pick.parentNode.replaceChildren();
    announce();
  });
})();
