// Dragging a stop with a mouse, a pen or a finger.
const SLACK_PIXELS = 6;
const EDGE_PIXELS = 48;
const SCROLL_PIXELS = 12;
const MARKS = ["drop-before", "drop-after", "drop-on"];

/** Calls `move(stop, place)` when a stop is let go over a truck, a trip or another stop. */
export function allowDragging(editor, stops, move, isBusy) {
  let drag;

  function press(event) {
    const stop = event.target.closest(stops);
    if (!stop || drag || event.button || isBusy() || stop.closest("[data-has-left]")) return;
    // A finger elsewhere on a row scrolls the page.
    if (event.pointerType === "touch" && !event.target.closest(".grip, svg")) return;
    event.stopPropagation(); // Or the map would pan.
    drag = { stop, pointer: event.pointerId, from: [event.clientX, event.clientY] };
  }

  function follow(event) {
    if (event.pointerId !== drag?.pointer) return;
    drag.at = [event.clientX, event.clientY];
    if (drag.ghost || Math.hypot(drag.at[0] - drag.from[0], drag.at[1] - drag.from[1]) < SLACK_PIXELS) return;
    const textContent = drag.stop.querySelector(".name, title").textContent;
    drag.ghost = document.body.appendChild(Object.assign(document.createElement("p"), { className: "ghost", textContent }));
    editor.classList.add("dragging");
    editor.setPointerCapture(drag.pointer); // So that letting go is no click on the stop.
    animate(drag);
  }

  function animate(own) {
    if (own !== drag) return;
    drag.ghost.style.translate = drag.at.map((pixels) => `${pixels}px`).join(" ");
    scrollAtEdges(editor, drag.at);
    mark(placeAt(drag.at, drag.stop));
    requestAnimationFrame(() => animate(own));
  }

  function mark(place) {
    drag.marked?.classList.remove(...MARKS);
    drag.marked = place?.element;
    drag.marked?.classList.add(!place.beside ? "drop-on" : place.after ? "drop-after" : "drop-before");
  }

  function end(isDrop) {
    if (!drag) return;
    const { stop, ghost, at } = drag;
    mark();
    drag = undefined;
    ghost?.remove();
    const place = isDrop && ghost && placeAt(at, stop);
    editor.classList.remove("dragging");
    if (place) move(stop, place);
  }

  editor.addEventListener("pointerdown", press, { capture: true });
  addEventListener("pointermove", follow);
  addEventListener("pointerup", (event) => event.pointerId === drag?.pointer && end(true));
  addEventListener("pointercancel", (event) => event.pointerId === drag?.pointer && end(false));
  addEventListener("keydown", (event) => event.key === "Escape" && end(false));
  // Safari ignores touch-action inside an SVG.
  editor.addEventListener("touchmove", (event) => drag && event.preventDefault(), { passive: false });
}

/** Where a stop would go if it were let go at this point. Nothing if that is where it is. */
function placeAt([x, y], stop) {
  const element = document.elementFromPoint(x, y)?.closest("#editor [data-truck-id]");
  if (!element) return;
  const { truckId, trip, customerId, stop: number } = element.dataset, own = stop.dataset;
  const isOwnTrip = truckId === own.truckId && (trip ?? own.trip) === own.trip;
  if (element.matches(".lane") && customerId) {
    const { top, height } = element.getBoundingClientRect(), after = y > top + height / 2;
    const staysPut = isOwnTrip && [0, 1].includes(Number(number) + after - own.stop);
    return staysPut ? undefined : { element, truckId, trip, beside: customerId, after };
  }
  // On the map, a stop takes the place of another on its own trip, and the cheapest place on any other trip.
  if (!isOwnTrip) return { element, truckId, trip };
  if (customerId && customerId !== own.customerId) {
    return { element, truckId, trip, beside: customerId, after: Number(number) > Number(own.stop) };
  }
}

function scrollAtEdges(editor, [x, y]) {
  const trucks = editor.querySelector("#trucks"), list = trucks.getBoundingClientRect();
  const isOverList = x >= list.left && y >= list.top && y <= list.bottom;
  const top = isOverList ? list.top : editor.querySelector(".toolbar").getBoundingClientRect().bottom;
  const bottom = Math.min(isOverList ? list.bottom : Infinity, innerHeight);
  const way = (y > bottom - EDGE_PIXELS) - (y < top + (isOverList ? EDGE_PIXELS : 0));
  (isOverList ? trucks : window).scrollBy(0, way * SCROLL_PIXELS);
}
