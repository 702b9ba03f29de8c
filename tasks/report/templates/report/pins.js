const PIN_SIZE = 22;
const FEW_PINS = 80;
const DIRECTIONS = [[0, -1], [1, 0], [0, 1], [-1, 0], [1, -1], [1, 1], [-1, 1], [-1, -1]];

function readPins() {
  return all(".pin").map((element) => {
    const [x, y] = element.dataset.at.split(" ").map(Number);
    const label = element.querySelector(".label");
    const width = Math.max(PIN_SIZE, label.getBBox().width + 2);
    return { element, label, leader: element.querySelector(".leader"), x, y, width, isTag: element.matches(".tag") };
  });
}

/**
 * Put each pin's label where it covers no other: on its spot if that is free, else beside it on a leader line.
 * On a crowded map only the labels that matter may move aside, and the rest shrink to dots.
 */
function placePins(pins, view) {
  const choosing = document.body.classList.contains("choosing");
  const spots = pins.map((pin) => ({ ...pin, x: pin.x * view.zoom + view.x, y: pin.y * view.zoom + view.y }));
  const inView = ({ x, y }, width = 0, height = 0) =>
    x >= width / 2 && x <= view.width - width / 2 && y >= height / 2 && y <= view.height - height / 2;
  const roomy = spots.filter((spot) => inView(spot)).length <= FEW_PINS * Math.min(1, view.width / 700);
  const taken = [];
  const isFree = (box) =>
    inView(box, box.width, PIN_SIZE) &&
    taken.every((other) => Math.abs(other.x - box.x) * 2 >= other.width + box.width || Math.abs(other.y - box.y) >= PIN_SIZE);

  function place(spot, rings) {
    const offsets = rings.flatMap((ring) =>
      ring ? DIRECTIONS.map(([dx, dy]) => [dx * ring * (spot.width + PIN_SIZE + 1) / 2, dy * ring * (PIN_SIZE + 1)]) : [[0, 0]]);
    const box = ([dx, dy]) => ({ x: spot.x + dx, y: spot.y + dy, width: spot.width });
    const offset = inView(spot) && offsets.find((candidate) => isFree(box(candidate)));
    spot.element.setAttribute("transform", `translate(${spot.x} ${spot.y})`);
    spot.element.classList.toggle("crowded-out", !offset);
    spot.leader.setAttribute("d", offset ? `M0 0L${offset.join(" ")}` : "");
    if (!offset) return false;
    spot.label.style.translate = `${offset[0]}px ${offset[1]}px`;
    taken.push(box(offset));
    return true;
  }

  const rank = ({ element }) => [".dock", ".chosen", ".alert", "*"].findIndex((selector) => element.matches(selector));
  for (const level of [0, 1, 2, 3]) {
    const mayMove = level < 3 || (roomy && !choosing);
    const mayShow = level < 3 || !choosing;
    const peers = spots.filter((spot) => rank(spot) === level);
    const displaced = peers.filter((spot) => !spot.isTag && !place(spot, mayShow ? [0] : []));
    if (mayMove) for (const spot of displaced) place(spot, [1, 2, 3]);
    for (const spot of peers) if (spot.isTag) place(spot, mayMove ? [1] : []);
  }
}
