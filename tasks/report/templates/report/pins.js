const PIN_SIZE = 22;
const PIXELS_PER_PIN_WHEN_ROOMY = 2500;
const DIRECTIONS = [[0, -1], [1, 0], [0, 1], [-1, 0], [1, -1], [1, 1], [-1, 1], [-1, -1]];
const MOST_IMPORTANT_FIRST = [".dock", ".chosen", ".alert", ".dear", ".pin"];

/** Give each label a dot on its true spot, in a layer beneath all the labels. */
function readPins() {
  const widths = new Map(all(".pin").map((label) => [label, label.getBBox().width]));
  return [...widths].map(([label, width]) => {
    const [x, y] = label.dataset.at.split(" ").map(Number);
    const isTag = label.matches(".tag");
    const spot = label.cloneNode();
    spot.classList.replace("pin", "spot");
    spot.innerHTML = '<path/><circle r="3"/>';
    spot.append(label.querySelector("title").cloneNode(true));
    if (!isTag) byId("spots").append(spot);
    return { label, spot, x, y, isTag, width: Math.max(PIN_SIZE, width + 2) };
  });
}

/**
 * Put each label where it covers no other: on its spot if that is free, else beside it on a leader line.
 * On a crowded map only the labels that matter may move aside, and stops in a cluster show just their dots.
 */
function placePins(drawn, view) {
  const pins = drawn.map((pin) => ({ ...pin, x: pin.x * view.zoom + view.x, y: pin.y * view.zoom + view.y }));
  const inView = ({ x, y }, width = 0, height = 0) =>
    Math.abs(2 * x - view.width) + width <= view.width && Math.abs(2 * y - view.height) + height <= view.height;
  const visible = pins.filter((pin) => !pin.isTag && inView(pin));
  const roomy = visible.length * PIXELS_PER_PIN_WHEN_ROOMY <= view.width * view.height;
  const choosing = document.body.classList.contains("choosing");
  const taken = [];
  const apart = (a, b) => 2 * Math.abs(a.x - b.x) >= a.width + b.width || Math.abs(a.y - b.y) >= PIN_SIZE;
  const isFree = (box) => inView(box, box.width, PIN_SIZE) && taken.every((other) => apart(box, other));
  const standsAlone = (pin) =>
    inView(pin) && visible.every((other) => other === pin || Math.hypot(other.x - pin.x, other.y - pin.y) > PIN_SIZE * 0.6);

  /** Try the places that many steps from the spot, and say whether one was free. */
  function place(pin, steps) {
    const boxes = steps.flatMap((step) => DIRECTIONS.slice(0, step ? undefined : 1).map(([east, south]) => ({
      x: pin.x + (east * step * (pin.width + PIN_SIZE + 2)) / 2,
      y: pin.y + south * step * (PIN_SIZE + 1),
      width: pin.width,
    })));
    const box = inView(pin) && boxes.find(isFree);
    pin.spot.setAttribute("transform", `translate(${pin.x} ${pin.y})`);
    pin.spot.firstChild.setAttribute("d", box ? `M0 0L${box.x - pin.x} ${box.y - pin.y}` : "");
    pin.label.classList.toggle("crowded-out", !box);
    if (!box) return false;
    pin.label.setAttribute("transform", `translate(${box.x} ${box.y})`);
    taken.push(box);
    return true;
  }

  for (const kind of MOST_IMPORTANT_FIRST) {
    const peers = pins.filter(({ label }) => MOST_IMPORTANT_FIRST.find((other) => label.matches(other)) === kind);
    const matters = kind !== ".pin";
    const mayMove = matters || (roomy && !choosing);
    const mayShow = (pin) => mayMove || (!choosing && standsAlone(pin));
    const displaced = peers.filter((pin) => !pin.isTag && !place(pin, mayShow(pin) ? [0] : []));
    if (mayMove) for (const pin of displaced) place(pin, [1, 2, 3]);
    for (const pin of peers) if (pin.isTag) place(pin, mayMove ? [1] : []);
  }
}
