// The map: the overview, or any variable over two axes.

const DIVERGING = [[0, "#053061"], [0.25, "#4393c3"], [0.5, "#f7f7f7"], [0.75, "#d6604d"], [1, "#67001f"]];
const CONFIG = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] };
const narrow = matchMedia("(max-width: 640px)");

const escaped = (value) => (typeof value === "string" ? value.replace(/[&<>%]/g, (x) => `&#${x.charCodeAt(0)};`) : value);
const ticksOf = (axis) => axis.values.map(escaped);

function colourScale(variable, cells) {
  if (variable.isMask) return { colorscale: [[0, "#f7f7f7"], [1, "#0072b2"]], zmin: 0, zmax: 1, showscale: false };
  const finite = cells.flat().filter(Number.isFinite);
  const hasBothSigns = finite.some((value) => value < 0) && finite.some((value) => value > 0);
  const sizes = Float64Array.from(finite, Math.abs).sort();
  const most = sizes[Math.floor(0.92 * sizes.length)];
  if (variable.group === overview && sizes.at(-1) > 2 * most) return { colorscale: "Viridis", zmin: sizes[0], zmax: most };
  if (!(variable.isSigned && hasBothSigns)) return { colorscale: "Viridis" };
  const limit = sizes[Math.floor(0.98 * sizes.length)] || 1;
  return { colorscale: DIVERGING, zmin: -limit, zmax: limit };
}

function colourBar(variable) {
  const below = { orientation: "h", y: 0, yref: "container", yanchor: "bottom", thickness: 12 };
  return { exponentformat: "e", ...(narrow.matches ? below : { title: { text: variable.label, side: "right" } }) };
}

// The cells that have a meaning in place of a value, in one colour.
function filled(x, y, cells, holds, colour) {
  const z = cells.map((row) => row.map((value) => (holds(value) ? 1 : null)));
  const colorscale = [[0, colour], [1, colour]];
  return { type: "heatmap", x: ticksOf(x), y: ticksOf(y), z, colorscale, showscale: false, hoverinfo: "skip" };
}

function valueTraces(variable, x, y, cells) {
  const finite = cells.map((row) => row.map((value) => (Number.isFinite(value) ? value : null)));
  const text = cells.map((row) => row.map((value) => shown(variable, value)));
  const name = variable.name === "overview" ? overview.shows.name : variable.name;
  const hovertemplate = `${x.name} %{x}<br>${y ? `${y.name} %{y}<br>` : ""}${name} %{text}<extra></extra>`;
  if (!y) return [{ x: ticksOf(x), y: finite[0], text: text[0], mode: "lines+markers", hovertemplate }];
  const colours = { colorbar: colourBar(variable), ...colourScale(variable, cells) };
  const traces = [{ type: "heatmap", x: ticksOf(x), y: ticksOf(y), z: finite, text, hovertemplate, ...colours }];
  if (variable.isCountdown || variable.ifEndless) { // with a hover of its own, since Plotly hides the first if all survive
    const survivors = filled(x, y, cells, (value) => value === Infinity, variable.ifEndless ? "#000000" : "#cfe9f8");
    traces.push({ ...survivors, text, hovertemplate, hoverinfo: "all", hoverongaps: false });
  }
  return traces;
}

const through = (points, look) => ({ x: points.map((p) => p[0]), y: points.map((p) => p[1]), hoverinfo: "skip", ...look });

function frozenFamilies(variable, x, y, place) {
  const table = variable.group.frozen?.[place.harmonics];
  if (!table || x.name !== "i" || !["altitude", "raan"].includes(y?.name)) return [];
  const points = y.values.flatMap((height, row) =>
    table[y.name === "altitude" ? row : place.altitude][place.e][place.argp]
      .filter((i) => i >= x.values[0] && i <= x.values.at(-1))
      .map((i) => [i, height]));
  return [through(points, { mode: "markers", marker: { color: "white", size: 6, line: { color: "black", width: 1 } } })];
}

function overviewMarks(x, y, unstable) {
  const { sunLines, stars, notable } = overview.marks;
  const outline = { color: "black", width: 1 };
  return [
    filled(x, y, unstable, Boolean, "#fbd0b0"),
    ...[{ color: "black", width: 4 }, { color: "#ffd21f", dash: "dash" }].flatMap((look) =>
      sunLines.map((line) => through(line, { mode: "lines", line: look }))),
    through(stars, { mode: "markers", marker: { symbol: "star", color: "white", size: 12, line: outline } }),
    through(notable, { mode: "markers", marker: { color: "black", size: 7, line: { color: "white", width: 1 } } }),
  ];
}

const overviewLabels = () =>
  overview.marks.notable.map(([x, y], k) => ({
    x, y, text: `${x.toFixed(narrow.matches ? 0 : 1)}°`, yshift: k % 2 ? -15 : 15, showarrow: false, bgcolor: "#ffffffd0",
  }));

function keyText(variable, hasFamilies) {
  if (variable.group === overview) {
    const { sunLines, stars, notable, notableName } = overview.marks;
    return [
      `${overview.axes[0].values[0]}. Colour: the stable frozen orbit's ${overview.shows.name}.`,
      "Peach: frozen, but unstable. Grey: no frozen orbit clears the surface.",
      sunLines.length ? "Dashes: sun-synchronous, if circular." : "",
      stars.length ? "Stars: frozen, stable and sun-synchronous." : "",
      notable.length ? `Dots: ${notableName}.` : "",
    ].join(" ");
  }
  return [
    variable.isMask ? "Blue: yes." : "Grey: no value (periapsis below the surface, no solution, or no limit).",
    variable.isCountdown ? `Light blue: ${shown(variable, Infinity)}.` : "",
    variable.ifEndless ? `Black: ${variable.ifEndless}.` : "",
    variable.isOfALife ? "Brown: it crashes or is lost within the span." : "",
    hasFamilies ? "White dots: inclinations at which this eccentricity is frozen, with ω at the nearer of 90° and 270°." : "",
  ].join(" ");
}

const OFF_THE_EQUATOR = "the first off the equator";

// The variable to show, or null for the choice.
function pickVariable(controls) {
  const first = choice ? null : (overview?.variables[0] ?? stored.find((each) => each.name === lead));
  const options = stored.map(({ name, label, group }) => ({ value: name, text: label, heading: group.heading }));
  const start = { value: "overview", text: choice ? "the choice" : "overview" };
  return [first, ...stored][picker(controls, "variable", "show", [start, ...options], 0, drawMap)];
}

function pickAxes(controls, axes) {
  const plottable = axes.filter((axis) => axis.name !== "root").sort((one, other) => (one.rank ?? 1e3) - (other.rank ?? 1e3));
  const varying = plottable.filter((axis) => axis.values.length > 1);
  const pickAxis = (id, label, from) =>
    from[picker(controls, id, label, from.map((axis) => ({ value: axis.name, text: axis.label })), 0, drawMap)];
  const x = pickAxis("x", "across", varying.length ? varying : plottable);
  return [x, varying.length > 1 ? pickAxis("y", "up", varying.filter((axis) => axis !== x)) : null];
}

// Draws the other controls, and returns what they say. A root of -1 is the first off the equator.
function pickSlice(controls, variable) {
  if (variable.group === overview) return { x: overview.axes[2], y: overview.axes[1], place: { harmonics: 0 } };
  const [x, y] = pickAxes(controls, axesOf(variable));
  const place = {};
  for (const axis of axesOf(variable).filter((each) => each !== x && each !== y)) {
    if (axis.name === "root" && variable.group.variables[0].name.endsWith("_i")) {
      place.root = picker(controls, "at-root", axis.label, [OFF_THE_EQUATOR, ...axis.values], 0, drawMap) - 1;
    } else place[axis.name] = axisPicker(controls, "at-", axis, drawMap);
  }
  return { x, y, place };
}

// Odd zonals give true roots within a degree or two of the equator, which are seldom what is wanted.
function withRoot(place, group, inclinationAt) {
  if (place.root !== -1) return place;
  const root = group.axes.at(-1).values.findIndex((_, root) => Math.abs(inclinationAt({ ...place, root }) - 90) < 85);
  return { ...place, root: Math.max(root, 0) };
}

function axisLayout(axis, isCells) {
  const type = typeof axis.values?.[0] === "string" ? "category" : "linear";
  return { title: { text: axis.label, standoff: 6 }, type, showgrid: !isCells, zeroline: false, automargin: true };
}

// `onClick` gets the row and the column of a cell.
async function plot(traces, variable, x, y, onClick, change = () => {}) {
  const layout = {
    margin: narrow.matches ? { t: 30, l: 45, r: 8, b: y ? 120 : 45 } : { t: 30, r: 20, b: 50 },
    title: narrow.matches && y ? { text: variable.label, font: { size: 12 }, y: 0, yanchor: "bottom", pad: { b: 52 } } : {},
    showlegend: false,
    plot_bgcolor: y ? "#c8c8c8" : "white",
    xaxis: axisLayout(x, y),
    yaxis: { ...axisLayout(y ?? variable, y), exponentformat: "e" },
    annotations: [],
  };
  change(layout);
  const map = byId("map");
  await Plotly.react(map, traces, layout, CONFIG);
  Plotly.Fx.unhover(map); // a finger never leaves, so the last tooltip would stay
  map.removeAllListeners("plotly_click");
  map.on("plotly_click", ({ points: [{ pointNumber }] }) => onClick(...(y ? pointNumber : [0, pointNumber])));
}

async function drawMap() {
  const drawing = begin("map");
  const controls = byId("map-controls");
  controls.replaceChildren();
  const variable = pickVariable(controls);
  byId("needs").hidden = byId("shortlist").hidden = Boolean(variable);
  await (variable ? drawVariable(variable, controls, drawing) : openChoice(controls, drawing));
  if (drawing.isLatest()) drawing.end();
}

// Over a variable that would look as good for an orbit that soon ends.
async function earlyEnds(group, x, y, placeOf) {
  const lifetime = stored.find((each) => each.name === "lifetime");
  if (!lifetime) return [];
  const valueAt = await reader(lifetime, lifetime.blocks.keys());
  const places = y.values.map((_, row) => x.values.map((_, column) => placeOn(lifetime, group.axes, placeOf(row, column))));
  return [filled(x, y, places, (place) => place && Number.isFinite(valueAt(place)), "#4a1d00")];
}

async function drawVariable(variable, controls, drawing) {
  const { group } = variable;
  const { x, y, place } = pickSlice(controls, variable);
  const readerOf = (each) => reader(each, "harmonics" in place ? [place.harmonics] : each.blocks.keys());
  const firstAt = place.root === -1 ? await readerOf(group.variables[0]) : null;
  const placeOf = (row, column) => withRoot({ ...place, [x.name]: column, ...(y && { [y.name]: row }) }, group, firstAt);
  const cellsOf = async (each) => {
    const valueAt = await readerOf(each);
    return (y ? y.values : [0]).map((_, row) => x.values.map((_, column) => valueAt(placeOf(row, column))));
  };
  const cells = await cellsOf(variable);
  const marks = group === overview ? overviewMarks(x, y, await cellsOf(group.variables.at(-1))) : frozenFamilies(variable, x, y, place);
  const ends = variable.isOfALife && y ? await earlyEnds(group, x, y, placeOf) : [];
  if (!drawing.isLatest()) return;

  const onClick = (row, column) => showOrbit(group, { ...(group.isSolved && { root: 0 }), ...placeOf(row, column) });
  await plot([...valueTraces(variable, x, y, cells), ...ends, ...marks], variable, x, y, onClick, (layout) => {
    if (group !== overview) return;
    layout.annotations = overviewLabels();
    [layout.xaxis.range, layout.yaxis.range] = [x, y].map((axis) => [axis.values[0], axis.values.at(-1)]);
  });
  byId("key").textContent = y ? keyText(variable, marks.length) : "";
  byId("thinned").textContent = thinning(group);
}
