// Ticking records: all at once, or a run of them with Shift.
for (const form of document.querySelectorAll(".dt-ticking")) {
  const all = form.querySelector("[data-ticks-all]");
  const boxes = [...form.querySelectorAll("[name=record]")];
  if (!all) continue;
  let last = null;

  const count = () => {
    const ticked = boxes.filter((box) => box.checked).length;
    all.checked = ticked > 0 && ticked === boxes.length;
    all.indeterminate = ticked > 0 && ticked < boxes.length;
    form.querySelector("[data-ticked]").textContent = ticked;
    for (const button of form.querySelectorAll(".dt-bar button")) button.disabled = !ticked;
  };

  form.addEventListener("click", ({ target, shiftKey }) => {
    const at = boxes.indexOf(target);
    if (target !== all && at < 0) return;
    const from = shiftKey && last !== null ? last : at;
    const run = target === all ? boxes : boxes.slice(Math.min(from, at), Math.max(from, at) + 1);
    for (const box of run) box.checked = target.checked;
    last = at < 0 ? null : at;
    count();
  });
  // Enter on a box would press the first button, which is a decision that nobody chose.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("[type=checkbox]")) event.preventDefault();
  });
  window.addEventListener("pageshow", count);
  count();
}

// The upload form shows what the chosen profile stands for.
for (const select of document.querySelectorAll("select[name=profile]")) {
  const show = () => {
    for (const each of document.querySelectorAll("[data-profile]")) each.hidden = each.dataset.profile !== select.value;
  };
  select.addEventListener("change", show);
  window.addEventListener("pageshow", show);
  show();
}
