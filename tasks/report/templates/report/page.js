const all = (selector) => [...document.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
let chosenTruck = "";

/** Light up one truck everywhere. The empty string chooses none. */
function chooseTruck(truck) {
  chosenTruck = truck;
  for (const menu of all("select#truck")) menu.value = truck;
  document.body.classList.toggle("choosing", truck !== "");
  for (const item of all("[data-truck]")) item.classList.toggle("chosen", item.dataset.truck.split(" ").includes(truck));
  for (const button of all("button[data-choose]")) button.setAttribute("aria-pressed", button.dataset.choose === truck);
  for (const lane of all("#timeline .chosen")) lane.open = true;
  for (const product of all("#goods summary")) {
    product.classList.toggle("has-chosen", product.parentNode.querySelector(".chosen") !== null);
  }
  const listed = document.querySelector(".fleet .chosen");
  if (listed && !listed.matches(":hover")) listed.parentNode.scrollTop = listed.offsetTop - listed.offsetHeight;
  document.dispatchEvent(new Event("truckchosen"));
}

document.addEventListener("change", ({ target }) => target.id === "truck" && chooseTruck(target.value));
document.addEventListener("keydown", (event) => event.key === "Escape" && chooseTruck(""));
document.addEventListener("click", (event) => {
  const chooser = event.target.closest("[data-choose]");
  if (!chooser) return;
  // A second click lets go, but not on a stop: people tap one after another to read them.
  const letGo = chooser.dataset.choose === chosenTruck && !chooser.matches(".pin, .spot");
  chooseTruck(letGo ? "" : chooser.dataset.choose);
});

// Paper cannot be unfolded, so all that needs a person is printed.
addEventListener("beforeprint", () => all("details.more").forEach((rest) => (rest.open = true)));
