// The overlay set editor: adds field rules, says what each applies to, and keeps the preview current.
document.addEventListener("DOMContentLoaded", () => {
  const rules = document.querySelector("#field-rules tbody");
  if (!rules) return;
  const form = rules.closest("form");

  function describe(row) {
    const summary = row.querySelector("[data-scope]");
    if (!summary) return;
    const [flavour, type, when] = [...row.querySelectorAll("details select")].map((each) => each.value && each.selectedOptions[0].text);
    const [code, text] = [...row.querySelectorAll("details input")].map((each) => each.value);
    const condition = when && [when, code && `$${code}`, text].filter(Boolean).join(" ");
    summary.textContent = summary.title = [flavour, type, condition].filter(Boolean).join(" · ") || summary.dataset.none;
  }

  for (const row of rules.rows) describe(row);
  rules.addEventListener("input", ({ target }) => describe(target.closest("tr")));
  form.addEventListener("input", () => document.body.dispatchEvent(new Event("set-changed")));

  document.getElementById("add-field-rule").addEventListener("click", () => {
    const number = form.elements["rules-TOTAL_FORMS"].value++;
    rules.insertAdjacentHTML("beforeend", form.querySelector("#field-rules template").innerHTML.replaceAll("__prefix__", number));
    const tag = form.elements[`rules-${number}-tag`];
    describe(tag.closest("tr"));
    tag.focus();
  });
});
