// The cell that is picked, and the zoom. Each is remembered by its axes' names, and so outlasts a change of the rest.

let drawn; // the map as it stands: its axes `x` and `y`, its `variable`, and `onPick`

const pickedValue = (axis) => rememberedList("pick").find((pair) => pair?.[0] === axis.name)?.[1];

// Its row and its column, or null.
function pickedCell() {
  const [row, column] = [drawn.y, drawn.x].map((axis) => (axis ? axis.values.indexOf(pickedValue(axis)) : 0));
  return row < 0 || column < 0 ? null : [row, column];
}

// `listed` is a row of the shortlist, which may be behind another cell, or between them.
function pick(row, column, { listed = null, isStep = true } = {}) {
  const pairs = [[drawn.x, column], [drawn.y, row]].filter(([axis]) => axis).map(([axis, k]) => [axis.name, axis.values[k]]);
  remember({ pick: JSON.stringify(pairs), listed }, isStep);
  return showPicked(true);
}

function unpick() {
  remember({ pick: null, listed: null });
  return showPicked(true);
}

function showPicked(hasMoved = false) {
  const cell = pickedCell();
  if (hasMoved) Plotly.relayout(byId("map"), { shapes: pickMarks() });
  for (const row of byId("best").querySelectorAll("[tabindex]")) row.setAttribute("aria-selected", row.dataset.cell === view.get("listed"));
  if (cell) return drawn.onPick(...cell);
  begin("orbit").end();
  fillPanel({});
}

// A ring, in white on black so that it shows on any colour. Along one axis it is a line.
function pickMarks() {
  const cell = pickedCell();
  if (!cell) return [];
  const isListed = !byId("needs").hidden && listedCell() !== null;
  const [x, y] = isListed ? pointOf(listedCell()) : [drawn.x.values[cell[1]], drawn.y?.values[cell[0]]].map(escaped);
  if (!drawn.y) return [{ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: "#d55e00", dash: "dot" } }];
  const ring = { type: "circle", xsizemode: "pixel", ysizemode: "pixel", xanchor: x, yanchor: y, x0: -14, x1: 14, y0: -14, y1: 14 };
  return [{ color: "black", width: 5 }, { color: "white", width: 2 }].map((line) => ({ ...ring, line }));
}

// The arrow keys then go on from there. If the panel has come up over the cell, the map moves up, and stays in sight.
async function pickByPointer(event, row, column) {
  byId("map").focus({ preventScroll: true });
  await pick(row, column);
  const [map, panel] = ["map", "orbit"].map((id) => byId(id).getBoundingClientRect());
  const isCovered = getComputedStyle(byId("orbit")).position === "fixed" && event?.clientY > panel.top - 20;
  if (isCovered) scrollBy(0, Math.max(Math.min(map.bottom - panel.top, map.top), 0));
}

// With Shift, ten cells at a time. The first key picks the middle.
function pickByKey(event) {
  const step = { ArrowUp: [1, 0], ArrowDown: [-1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], Enter: [0, 0] }[event.key];
  if (event.key === "Escape") unpick();
  if (!step || event.altKey || event.metaKey) return;
  event.preventDefault();
  const sizes = [drawn.y?.values.length ?? 1, drawn.x.values.length];
  const from = pickedCell();
  const to = sizes.map((size, k) => (from ? from[k] + step[k] * (event.shiftKey ? 10 : 1) : Math.floor(size / 2)));
  pick(...to.map((index, k) => Math.min(Math.max(index, 0), sizes[k] - 1)), { isStep: !from });
}

const zoomedAxes = () => [["xaxis", drawn.x.name], ["yaxis", (drawn.y ?? drawn.variable).name]];

function applyZoom(layout) {
  for (const [side, name] of zoomedAxes()) {
    const range = rememberedList("zoom").find((each) => each?.[0] === name)?.slice(1);
    if (range?.length === 2 && range.every(Number.isFinite)) layout[side].range = range;
  }
}

function rememberZoom(change) {
  const keys = Object.keys(change);
  if (keys.some((key) => key.endsWith("autorange"))) {
    remember({ zoom: null });
    drawMap();
  } else if (keys.some((key) => key.includes(".range"))) {
    const { layout } = byId("map");
    remember({ zoom: JSON.stringify(zoomedAxes().map(([side, name]) => [name, ...layout[side].range.map((end) => Number(rounded(end, 8)))])) });
  }
}
