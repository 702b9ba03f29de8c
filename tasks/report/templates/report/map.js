const MAP_MARGIN = 34;
const DRAG_PIXELS = 5;
const CLOSEST_KM_PER_PIXEL = 0.0005;
/** Another plan of the same places is shown as the last one was left. */
const views = new Map();

/** Zoom and pan. A point of the drawing is on screen at `point * view.zoom + (view.x, view.y)`. */
function startMap() {
  const canvas = byId("canvas");
  const pins = readPins();
  const frame = [canvas.dataset.left, canvas.dataset.top, canvas.dataset.scale].join();
  if (!views.has(frame)) views.set(frame, { x: 0, y: 0, zoom: 1, widest: 1, width: 0, height: 0 });
  const view = views.get(frame);

  function draw() {
    if (!canvas.isConnected) return;
    canvas.classList.toggle("zoomed", view.zoom > view.widest * 1.01);
    byId("roads").setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.zoom})`);
    placePins(pins, view);
    drawRuler(canvas.dataset.km / view.zoom);
    if (canvas.dataset.tiles) drawTiles(canvas.dataset, view);
  }

  function showAll() {
    const range = (axis) => [Math.min(...pins.map((pin) => pin[axis])), Math.max(...pins.map((pin) => pin[axis]))];
    const [left, right] = range("x"), [top, bottom] = range("y");
    const oneKm = 1 / canvas.dataset.km;
    view.widest = view.zoom = Math.min(
      (view.width - 2 * MAP_MARGIN) / Math.max(right - left, oneKm),
      (view.height - 2 * MAP_MARGIN) / Math.max(bottom - top, oneKm),
    );
    view.x = (view.width - (left + right) * view.zoom) / 2;
    view.y = (view.height - (top + bottom) * view.zoom) / 2;
    draw();
  }

  function resize() {
    const { width, height } = canvas.getBoundingClientRect();
    if (Math.min(width, height) <= 2 * MAP_MARGIN) return;
    canvas.setAttribute("viewBox", `0 0 ${width} ${height}`);
    if (width === view.width && height === view.height) return draw();
    Object.assign(view, { width, height });
    showAll();
  }

  function pan(dx, dy) {
    view.x += dx;
    view.y += dy;
    draw();
  }

  function zoom(factor, [x, y] = [view.width / 2, view.height / 2]) {
    const closest = canvas.dataset.km / CLOSEST_KM_PER_PIXEL;
    const change = Math.min(view.zoom * factor, closest) / view.zoom;
    if (view.zoom * change < view.widest) return showAll();
    view.zoom *= change;
    pan((view.x - x) * (change - 1), (view.y - y) * (change - 1));
  }

  listenForGestures(canvas, { pan, zoom, showAll });
  document.addEventListener("truckchosen", draw);
  new ResizeObserver(resize).observe(canvas);
  resize();
}

function listenForGestures(canvas, { pan, zoom, showAll }) {
  const fingers = new Map();
  let pressedAt;
  const position = (event) => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

  byId("zoom-in").addEventListener("click", () => zoom(2));
  byId("zoom-out").addEventListener("click", () => zoom(1 / 2));
  byId("zoom-fit").addEventListener("click", showAll);
  canvas.addEventListener("dblclick", (event) => zoom(2, position(event)));
  canvas.addEventListener("click", (event) => {
    byId("pin-details").textContent = event.target.closest(".pin, .spot")?.querySelector("title").textContent ?? "";
  });
  canvas.addEventListener("wheel", (event) => {
    // A bare wheel scrolls the page.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 250), position(event));
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const action = {
      "+": () => zoom(2), "=": () => zoom(2), "-": () => zoom(1 / 2), "0": showAll,
      ArrowLeft: () => pan(60, 0), ArrowRight: () => pan(-60, 0), ArrowUp: () => pan(0, 60), ArrowDown: () => pan(0, -60),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button === 0) fingers.set(event.pointerId, (pressedAt = position(event)));
  });
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => fingers.delete(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const before = fingers.get(event.pointerId), now = position(event);
    if (!before) return;
    fingers.set(event.pointerId, now);
    // Once captured, the press is a drag and no longer a click on a stop.
    if (distance(now, pressedAt) > DRAG_PIXELS) canvas.setPointerCapture(event.pointerId);
    const other = [...fingers.values()].find((finger) => finger !== now);
    if (other) zoom(distance(now, other) / distance(before, other) || 1, other);
    else pan(now[0] - before[0], now[1] - before[1]);
  });
}

function drawRuler(kmPerPixel) {
  const power = 10 ** Math.floor(Math.log10(100 * kmPerPixel));
  const km = power * ([5, 2].find((digit) => digit * power <= 100 * kmPerPixel) ?? 1);
  byId("ruler").style.width = `${km / kmPerPixel}px`;
  byId("ruler").textContent = km < 1 ? `${Math.round(km * 1000)} m` : `${km} km`;
}
