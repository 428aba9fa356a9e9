// Pointing at a part type marks its path; a click keeps it, which is what a touch screen needs.
let kept = null;

function mark(list, value) {
  for (const element of document.querySelectorAll(`[data-${list}]`)) {
    const isOn = value !== null && element.dataset[list].split(" ").includes(value);
    element.classList.toggle("on", isOn);
    element.classList.toggle("off", value !== null && !isOn);
  }
}

function follow(event) {
  mark("types", event.target.closest("[data-type]")?.dataset.type ?? kept);
  mark("operations", event.target.closest("[data-operation]")?.dataset.operation ?? null);
}

document.addEventListener("pointerover", follow);
document.addEventListener("focusin", follow);
document.addEventListener("click", (event) => {
  const type = event.target.closest("[data-type]")?.dataset.type;
  if (type === undefined) return;
  kept = kept === type ? null : type;
  for (const button of document.querySelectorAll("button[data-type]")) {
    button.setAttribute("aria-pressed", button.dataset.type === kept);
  }
  mark("types", kept);
});
