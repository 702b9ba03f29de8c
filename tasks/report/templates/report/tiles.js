const TILE_PIXELS = 256;
const DEEPEST_TILE_LEVEL = 18;

/** Lay the site's street tiles under the routes, fetching only those in view. */
function drawTiles(frame, view) {
  const worldPixels = frame.scale * view.zoom;
  const level = Math.max(0, Math.min(DEEPEST_TILE_LEVEL, Math.round(Math.log2(worldPixels / TILE_PIXELS))));
  const size = worldPixels / 2 ** level;
  const west = view.x - frame.left * worldPixels, north = view.y - frame.top * worldPixels;
  const covering = (origin, length) => {
    const first = Math.max(0, Math.floor(-origin / size));
    const last = Math.min(2 ** level - 1, Math.floor((length - origin) / size));
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  };

  const layer = byId("tiles");
  const unused = new Map([...layer.children].map((tile) => [tile.getAttribute("href"), tile]));
  for (const x of covering(west, view.width)) {
    for (const y of covering(north, view.height)) {
      const url = frame.tiles.replace(/\{([sxyz])\}/g, (_, name) => ({ s: "a", x, y, z: level })[name]);
      const tile = unused.get(url) ?? layer.appendChild(newTile(url));
      unused.delete(url);
      const box = { x: west + x * size, y: north + y * size, width: size, height: size };
      for (const name in box) tile.setAttribute(name, box[name]);
    }
  }
  for (const tile of unused.values()) tile.remove();
}

function newTile(url) {
  const tile = document.createElementNS(byId("canvas").namespaceURI, "image");
  // Offline, the map is simply bare.
  tile.addEventListener("error", () => (tile.style.display = "none"));
  tile.setAttribute("href", url);
  return tile;
}
