// Sends each edit and swaps in the board that answers it. report.js has drawn the map by now.
import { allowDragging } from "./editor-drag.js";

const STOPS = ":is(.lane.stop, .pin, .spot, .waiting-stop)[data-customer-id]";
const CONCERNS_AFTER_MILLISECONDS = 800;
const editor = document.getElementById("editor");
const dialog = document.getElementById("stop-dialog");
const find = (selector) => editor.querySelector(selector);
const findAll = (selector) => [...editor.querySelectorAll(selector)];
const isBusy = () => editor.ariaBusy === "true";

/** A selector for whatever has the focus, or stands for it, once the board is redrawn. */
function focusAfter(fields) {
  const [customer, truck] = [fields.get("customer_id"), fields.get("truck_id")];
  if (customer) return `[data-customer-id="${CSS.escape(customer)}"] .grip`;
  return truck ? `#trucks [data-truck-id="${CSS.escape(truck)}"] .lock` : "#undo:enabled";
}

async function send(edit, given) {
  if (isBusy()) return;
  const fields = new URLSearchParams(given);
  fields.set("revision", find("#board").dataset.revision);
  const isByKeyboard = document.activeElement.matches(".grip:focus-visible");
  editor.ariaBusy = "true";
  say(find("#outcome").dataset.busy);
  const board = await fetchPart(`${editor.dataset.url}/${edit}`, "#board", { method: "POST", body: fields });
  if (board) {
    swapIn(board);
    focusOn(find(focusAfter(fields)), { preventScroll: !isByKeyboard });
  }
  editor.ariaBusy = "false";
}

async function fetchPart(url, selector, options) {
  try {
    const page = new DOMParser().parseFromString(await (await fetch(url, options)).text(), "text/html");
    const part = page.querySelector(selector);
    if (!part) say(page.querySelector("main")?.textContent ?? editor.dataset.offline, "bad");
    return part;
  } catch {
    say(editor.dataset.offline, "bad");
  }
}

function say(words, kind = "") {
  Object.assign(find("#outcome"), { textContent: words, className: `notice ${kind}` });
}

function swapIn(board) {
  const opened = new Map(findAll("#timeline details").map((truck) => [truck.dataset.truckId, truck.open]));
  const [pageTop, trucksTop] = [scrollY, find("#trucks").scrollTop];
  for (const truck of board.querySelectorAll("#timeline details")) truck.open = opened.get(truck.dataset.truckId) ?? true;
  find("#board").replaceWith(board);
  if (!find("#trucks")) return location.reload();
  prepare();
  showPlan();
  find("#trucks").scrollTop = trucksTop;
  scrollTo(scrollX, pageTop);
  // A region that is itself replaced is not read aloud.
  document.getElementById("spoken").textContent = find("#outcome").textContent;
}

function focusOn(control, options) {
  if (control?.closest("details")) control.closest("details").open = true;
  control?.focus(options);
}

const toolbarSize = new ResizeObserver(([{ target }]) => editor.style.setProperty("--nav-height", `${target.offsetHeight}px`));

async function showConcerns() {
  const place = find("#concerns");
  // It waits a moment, so as not to slow an edit that follows at once.
  await new Promise((wake) => setTimeout(wake, CONCERNS_AFTER_MILLISECONDS));
  if (!place?.isConnected || isBusy()) return;
  const concerns = await fetchPart(`${editor.dataset.url}/attention`, "#concerns");
  if (concerns) place.replaceWith(concerns);
}

function prepare() {
  showConcerns();
  toolbarSize.disconnect();
  findAll(".toolbar").forEach((toolbar) => toolbarSize.observe(toolbar));
  // A grip is where a finger takes hold of a stop, and where the keyboard rests on it.
  for (const stop of findAll(":not([data-has-left]) > .lane.stop, .waiting-stop")) {
    const ariaLabel = `${editor.dataset.change}: ${stop.querySelector(".name").textContent}`;
    stop.querySelector(".who").prepend(Object.assign(document.createElement("button"), { className: "grip", ariaLabel }));
  }
}

function move(stop, { truckId, trip = "", beside = "", after = false }) {
  const { customerId, truckId: fromTruck = "", trip: fromTrip = "" } = stop.dataset;
  send("move", { customer_id: customerId, from_truck: fromTruck, from_trip: fromTrip, truck_id: truckId, trip, beside, after });
}

async function openStop({ dataset }) {
  const query = new URLSearchParams({ customer_id: dataset.customerId });
  if (dataset.truckId) query.append("truck_id", dataset.truckId), query.append("trip", dataset.trip);
  const form = await fetchPart(`${editor.dataset.url}/stop?${query}`, "#stop-form");
  if (!form) return;
  dialog.replaceChildren(form);
  dialog.showModal();
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.edit) return;
  event.preventDefault();
  const fields = new FormData(form), chosen = form.querySelector("select")?.selectedOptions[0].dataset;
  if (chosen) fields.set("truck_id", chosen.truckId), fields.set("trip", chosen.trip ?? "");
  dialog.close();
  send(form.dataset.edit, fields);
});

editor.addEventListener("click", ({ target }) => {
  const stop = target.closest(STOPS);
  if (stop && !isBusy()) openStop(stop);
});

editor.addEventListener("change", ({ target }) => {
  const chosen = target.id === "finder" && findAll("#customers option").find(({ value }) => value === target.value);
  if (!chosen) return;
  target.value = "";
  const stop = find(`.lane.stop[data-customer-id="${CSS.escape(chosen.dataset.id)}"]`);
  chooseTruck(stop.closest("details").dataset.truck);
  stop.scrollIntoView({ block: "center" });
  focusOn(stop.querySelector(".grip"));
});

document.addEventListener("keydown", (event) => {
  if (dialog.open || event.target.matches("input")) return;
  const after = { ArrowUp: false, ArrowDown: true }[event.key], stop = event.target.closest(".lane.stop");
  if (event.altKey && stop && after !== undefined) {
    event.preventDefault();
    const other = after ? stop.nextElementSibling : stop.previousElementSibling;
    if (other?.matches(".stop")) move(stop, { ...other.dataset, beside: other.dataset.customerId, after });
  } else if ((event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z") {
    event.preventDefault();
    find("#undo:enabled")?.click();
  }
});

allowDragging(editor, STOPS, move, isBusy);
prepare();
