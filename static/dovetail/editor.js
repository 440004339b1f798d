// The rule editor. The server owns the rule's structure: a control with data-edit sends the whole
// form with its instruction and gets the entries back. Typing only announces "rule-changed".
(() => {
  const form = document.getElementById("rule");
  const entries = document.getElementById("entries");
  const announce = (name) => document.body.dispatchEvent(new Event(name));
  const unsaved = document.getElementById("unsaved");
  let queue = Promise.resolve();
  let keystrokes = 0;

  function changed() {
    if (unsaved) {
      unsaved.hidden = false;
      form.dataset.warnUnsaved = "changed";
    }
    announce("rule-changed");
  }

  async function redraw(instruction) {
    let html;
    // An answer to an older state of the form would wipe out what was typed meanwhile.
    for (let seen = -1; seen !== keystrokes; ) {
      seen = keystrokes;
      const body = new FormData(form);
      body.set("edit", instruction);
      const response = await dovetail.fetch(form.dataset.redraw, { method: "POST", body });
      html = await response.text();
    }
    const focused = document.activeElement.id;
    // A panel stays open through an edit made inside it, unless its row has moved.
    const panel = !instruction.startsWith("swap:") && entries.querySelector("tr details[open] > summary")?.id;
    entries.innerHTML = html;
    if (panel) document.getElementById(panel)?.parentNode.setAttribute("open", "");
    const path = entries.querySelector("[data-focus]").dataset.focus;
    const target = path
      ? entries.querySelector(`[data-path="${path}"] :is(input:not([type=hidden]), select), [data-edit="add:${path}"], [data-adds="${path}"]`)
      : focused && document.getElementById(focused);
    if (target) target.focus();
    changed();
  }

  function edit(instruction) {
    entries.ariaBusy = "true";
    queue = queue
      .then(() => redraw(instruction))
      .catch(() => {}) // dovetail.fetch has said why
      .finally(() => (entries.ariaBusy = null));
  }

  entries.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-edit]");
    // Paths shift with each edit, so a second click must wait for the new buttons.
    if (button && !entries.ariaBusy) edit(button.dataset.edit);
  });

  entries.addEventListener("change", (event) => {
    if (event.target.dataset.edit) edit(event.target.dataset.edit);
  });

  entries.addEventListener("input", ({ target }) => {
    const picker = target.closest(".dt-picker");
    if (picker) return narrow(picker, target.value);
    keystrokes += 1;
    const fields = [...(target.closest(".dt-sources")?.querySelectorAll(".dt-component") ?? [])].map((each) =>
      ["tag", "subfields"].map((name) => each.querySelector(`[name$="-${name}"]`).value).filter(Boolean).join("$"),
    );
    if (fields.length) target.closest(".dt-sources").querySelector("[data-fields]").textContent = fields.join(" + ");
    if (target.list) {
      const known = [...target.list.options].find((o) => o.value === target.value.toUpperCase());
      target.closest(".dt-component").querySelector("[data-tag-label]").textContent = known?.label ?? "";
    }
    const materials = target.closest(".dt-materials");
    if (materials) {
      const names = [...materials.querySelectorAll(":checked")].map((box) => box.labels[0].textContent);
      const summary = materials.closest("details").querySelector("[data-materials]");
      summary.textContent = names.join(", ") || summary.dataset.none;
    }
    changed();
  });

  // In a picker's search box, Enter takes the first offer instead of saving the rule.
  entries.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches(".dt-picker input")) return;
    event.preventDefault();
    event.target.closest(".dt-picker").querySelector("button:not([hidden])")?.click();
  });

  // A tag finds the indexes that read it, also under a pattern such as 1XX. Words find the rest.
  function narrow(picker, text) {
    const sought = text.trim().toUpperCase();
    const tag = sought.match(/^\d[\dX]{2}[A-Z@]?(?=$|[$/])/)?.[0];
    const covers = (own) => own.length === tag.length && [...own].every((sign, at) => "X.".includes(sign) || [sign, "X"].includes(tag[at]));
    for (const offer of picker.querySelectorAll("button")) {
      offer.hidden = !(tag ? offer.dataset.tags.split(" ").some(covers) : offer.textContent.toUpperCase().includes(sought));
    }
  }
})();
