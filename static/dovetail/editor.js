// The rule editor. The server owns the rule's structure: a control with data-edit sends the whole
// form with its instruction and gets the entries back. Typing only announces "rule-changed".
(() => {
  const form = document.getElementById("rule");
  const entries = document.getElementById("entries");
  const announce = (name) => document.body.dispatchEvent(new Event(name));
  let unsaved = document.querySelector("[role=alert]") !== null;
  let queue = Promise.resolve();
  let keystrokes = 0;

  function changed() {
    unsaved = true;
    announce("rule-changed");
  }

  async function redraw(instruction) {
    let html;
    // An answer to an older state of the form would wipe out what was typed meanwhile.
    for (let seen = -1; seen !== keystrokes; ) {
      seen = keystrokes;
      const body = new FormData(form);
      body.set("edit", instruction);
      const response = await fetch(form.dataset.redraw, { method: "POST", body });
      if (!response.ok || response.redirected) throw new Error(response.statusText);
      html = await response.text();
    }
    const focused = document.activeElement.id;
    const unfolded = [...entries.querySelectorAll(".dt-sources[open]")].map((each) => each.parentNode.dataset.path);
    entries.innerHTML = html;
    for (const each of unfolded) entries.querySelector(`[data-path="${each}"] > .dt-sources`)?.setAttribute("open", "");
    const path = entries.querySelector("[data-focus]").dataset.focus;
    const target = path
      ? entries.querySelector(`[data-path="${path}"] :is(input, select), [data-edit="add:${path}"]`)
      : focused && document.getElementById(focused);
    if (target) target.focus();
    changed();
  }

  function edit(instruction) {
    entries.ariaBusy = "true";
    queue = queue
      .then(() => redraw(instruction))
      .catch(() => alert(form.dataset.offline))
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
    keystrokes += 1;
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

  // A comparison's panel covers the rows below it, so it closes as soon as attention moves on.
  const openPanel = () => entries.querySelector(".dt-menu[open]");
  for (const name of ["focusin", "click"]) {
    document.addEventListener(name, ({ target }) => {
      const panel = openPanel();
      if (panel && !panel.contains(target)) panel.open = false;
    });
  }
  entries.addEventListener("toggle", () => openPanel()?.lastElementChild.scrollIntoView({ block: "nearest" }), true);
  entries.addEventListener("keydown", (event) => {
    const panel = openPanel();
    if (event.key !== "Escape" || !panel) return;
    panel.open = false;
    panel.querySelector("summary").focus();
  });

  form.addEventListener("submit", () => (unsaved = false));
  window.addEventListener("beforeunload", (event) => {
    if (unsaved && form.querySelector(".dt-words button")) event.preventDefault();
  });

  const specimens = document.getElementById("specimens");
  specimens.addEventListener("input", (event) => {
    if (event.target.matches("textarea")) announce("specimen-changed");
  });
  specimens.addEventListener("toggle", () => announce("specimen-changed"), true);
  specimens.addEventListener("click", (event) => {
    const pick = event.target.closest("[data-record]");
    if (!pick) return;
    const box = pick.closest(".dt-box");
    box.querySelector("textarea").value = pick.dataset.record;
    box.querySelector("input").focus();
    pick.parentNode.replaceChildren();
    announce("specimen-changed");
  });
})();
