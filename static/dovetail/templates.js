// The modification template editor: keeps the preview current, and reorders without a mouse.
document.addEventListener("DOMContentLoaded", () => {
  const preview = document.getElementById("preview");
  if (!preview) return;
  const form = document.getElementById("modificationtemplate_form");
  const specimen = document.getElementById("specimen");
  const announce = () => document.body.dispatchEvent(new Event("template-changed"));

  // "end" is the end of a drag.
  for (const name of ["input", "change", "end"]) form.addEventListener(name, announce);
  document.addEventListener("formset:removed", announce, true);
  specimen.addEventListener("input", announce);

  preview.addEventListener("click", (event) => {
    const pick = event.target.closest("[data-record]");
    if (!pick) return;
    specimen.value = pick.dataset.record;
    preview.querySelector("[name=find]").focus();
    pick.parentNode.replaceChildren();
    announce();
  });

  for (const step of form.querySelectorAll(".form-group.original:has(select)")) {
    const button = Object.assign(document.createElement("button"), {
      type: "button",
      className: "dt-earlier",
      textContent: preview.dataset.earlier,
    });
    step.querySelector("h3").lastElementChild.before(button);
    button.addEventListener("click", () => {
      step.after(step.previousElementSibling);
      form.querySelectorAll(".original [name$=-position]").forEach((box, at) => (box.value = at));
      if (!step.previousElementSibling) step.querySelector("select").focus();
      announce();
    });
  }
});
