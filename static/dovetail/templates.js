// The modification template editor: keeps the preview current, and reorders without a mouse.
document.addEventListener("DOMContentLoaded", () => {
  const preview = document.getElementById("preview");
  if (!preview) return;
  const form = document.getElementById("modificationtemplate_form");
  const announce = () => document.body.dispatchEvent(new Event("template-changed"));

  // "end" is the end of a drag.
  for (const name of ["input", "change", "end"]) form.addEventListener(name, announce);
  document.addEventListener("formset:removed", announce, true);

  // Removing a new step makes the theme redraw the later ones from their markup.
  function remember(control) {
    if (control.matches("select")) for (const option of control.options) option.defaultSelected = option.selected;
    else if (control.type !== "checkbox") control.defaultValue = control.value;
  }
  form.addEventListener("input", ({ target }) => remember(target));

  document.getElementById("ready-steps")?.addEventListener("click", ({ target }) => {
    const { inputs, asks, example } = target.dataset;
    if (!inputs) return;
    const number = form.elements["steps-TOTAL_FORMS"].value;
    const control = (name) => form.elements[`steps-${number}-${name}`];
    form.querySelector("#steps-group .add-row").click();
    for (const [name, value] of Object.entries(JSON.parse(inputs))) {
      control(name).value = value;
      control(name).dispatchEvent(new Event("input", { bubbles: true }));
    }
    if (asks) control(asks).placeholder = example;
    control(asks || "action").focus();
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
      form.dataset.warnUnsaved = "changed";
      announce();
    });
  }
});
