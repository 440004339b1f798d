// Opening "Find another record" puts the cursor in its box.
document.addEventListener("toggle", ({ target }) => target.open && target.querySelector("#find")?.focus(), true);

// Choices that are put back as the page first had them leave nothing to warn about.
const decision = document.getElementById("decision");
const chosen = () => [...document.querySelectorAll("#comparison [form=decision]:checked")].map((each) => each.id).join();
const saved = chosen();
document.addEventListener("htmx:after:settle", () => {
  if (decision) decision.dataset.warnUnsaved = chosen() === saved ? "" : "changed";
});
