// A form is sent once, however often its button is pressed while a large file is on its way.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.ariaBusy === "true") event.preventDefault();
  form.ariaBusy = "true";
});

window.addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

// Unfold copies a chosen file's name into the nearest text box, unless the input has this mark.
for (const input of document.querySelectorAll(".dt input[type=file]")) input.hasChangeListener = true;
