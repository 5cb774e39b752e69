// The map: the overview, or any variable over two axes.

const DIVERGING = [[0, "#053061"], [0.25, "#4393c3"], [0.5, "#f7f7f7"], [0.75, "#d6604d"], [1, "#67001f"]];
const CONFIG = { responsive: true, displaylogo: false, doubleClick: "autosize", modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]] };
const narrow = matchMedia("(max-width: 640px)");

const escaped = (value) => (typeof value === "string" ? value.replace(/[&<>%]/g, (x) => `&#${x.charCodeAt(0)};`) : value);
const ticksOf = (axis) => axis.values.map(escaped);

function colourScale(variable, cells) {
  if (variable.isMask) return { colorscale: [[0, "#f7f7f7"], [1, "#0072b2"]], zmin: 0, zmax: 1, showscale: false };
  const finite = cells.flat().filter(Number.isFinite);
  if (finite.every((value) => value === finite[0])) return ofOneValue(finite[0]);
  const hasBothSigns = finite.some((value) => value < 0) && finite.some((value) => value > 0);
  const sizes = Float64Array.from(finite, Math.abs).sort();
  const most = sizes[Math.floor(0.92 * sizes.length)];
  if (variable.group.marks && sizes.at(-1) > 2 * most) return { colorscale: "Viridis", zmin: sizes[0], zmax: most };
  if (!(variable.isSigned && hasBothSigns)) return { colorscale: "Viridis" };
  const limit = sizes[Math.floor(0.98 * sizes.length)] || 1;
  return { colorscale: DIVERGING, zmin: -limit, zmax: limit };
}

// One colour, with just that value on its bar.
function ofOneValue(value) {
  if (value === undefined) return { showscale: false };
  const room = Math.abs(value) || 1;
  return { colorscale: [[0, "#21918c"], [1, "#21918c"]], zmin: value - room, zmax: value + room, only: value };
}

function colourBar(variable, cells) {
  const finite = cells.flat().filter(Number.isFinite);
  const spread = finite.reduce((most, value) => Math.max(most, Math.abs(value - finite[0])), 0);
  const below = { orientation: "h", y: 0, yref: "container", yanchor: "bottom", thickness: 12 };
  return { exponentformat: "e", ...(variable.isCount && spread < 10 && { dtick: 1 }), ...(narrow.matches ? below : { title: { text: escaped(variable.label), side: "right" } }) };
}

// The cells that have a meaning in place of a value, in one colour.
function filled(x, y, cells, holds, colour) {
  const z = cells.map((row) => row.map((value) => (holds(value) ? 1 : null)));
  const colorscale = [[0, colour], [1, colour]];
  return { type: "heatmap", x: ticksOf(x), y: ticksOf(y), z, colorscale, showscale: false, hoverinfo: "skip" };
}

// What the pointer is over, in words and units.
function hoverTemplate(x, y) {
  const line = (axis, at) => (axis ? `${escaped(axis.words)} %{${at}}${typeof axis.values[0] === "string" ? "" : escaped(axis.unit)}<br>` : "");
  return `${line(x, "x")}${line(y, "y")}%{text}<extra></extra>`;
}

// Along one axis. What outlasts the span is marked at the top.
function curveTraces(variable, x, [values], [finite], [text]) {
  const curve = { x: ticksOf(x), y: finite, text, mode: "lines+markers", hovertemplate: hoverTemplate(x) };
  if (!values.includes(Infinity)) return [curve];
  const top = finite.reduce((most, value) => Math.max(most, value), variable.isCountdown ? Number(about.solve_days) : 0) || 1;
  const marker = { symbol: "triangle-up", size: 11, color: "#0072b2" };
  return [curve, { ...curve, y: values.map((value) => (value === Infinity ? top : null)), mode: "markers", marker }];
}

function valueTraces(variable, x, y, cells) {
  const finite = cells.map((row) => row.map((value) => (Number.isFinite(value) ? value * variable.factor : null)));
  const text = cells.map((row) => row.map((value) => escaped(`${variable.words} ${withUnit(variable, value, 7)}`)));
  if (!y) return curveTraces(variable, x, cells, finite, text);
  const hovertemplate = hoverTemplate(x, y);
  const { only, ...scale } = colourScale(variable, finite);
  const colorbar = { ...colourBar(variable, finite), ...(only !== undefined && { tickmode: "array", tickvals: [only], ticktext: [rounded(only, 6)] }) };
  const traces = [{ type: "heatmap", x: ticksOf(x), y: ticksOf(y), z: finite, text, hovertemplate, colorbar, ...scale }];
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

function overviewMarks({ sunLines, stars, notable }, x, y, unstable) {
  const outline = { color: "black", width: 1 };
  return [
    filled(x, y, unstable, Boolean, "#fbd0b0"),
    ...[{ color: "black", width: 4 }, { color: "#ffd21f", dash: "dash" }].flatMap((look) =>
      sunLines.map((line) => through(line, { mode: "lines", line: look }))),
    through(stars, { mode: "markers", marker: { symbol: "star", color: "white", size: 12, line: outline } }),
    through(notable, { mode: "markers", marker: { color: "black", size: 7, line: { color: "white", width: 1 } } }),
  ];
}

const overviewLabels = (marks) =>
  marks.notable.map(([x, y], k) => ({
    x, y, text: `${x.toFixed(narrow.matches ? 0 : 1)}°`, yshift: k % 2 ? -15 : 15, showarrow: false, bgcolor: "#ffffffd0",
  }));

function keyText(variable, hasFamilies) {
  if (variable.group.marks) {
    const { sunLines, stars, notable, notableName } = variable.group.marks;
    return [
      `Colour: the stable frozen orbit's ${variable.words}.`,
      "Peach: frozen, but unstable. Grey: no frozen orbit clears the surface.",
      sunLines.length ? "Dashes: sun-synchronous, if circular." : "",
      stars.length ? "Stars: frozen, stable and sun-synchronous." : "",
      notable.length ? `Dots: ${notableName}.` : "",
    ].join(" ");
  }
  return [
    variable.isMask ? "Blue: yes." : `Grey: no value (periapsis below the surface, no solution, ${choice?.hasPruned ? "pruned, " : ""}or no limit).`,
    variable.isCountdown ? `Light blue: ${shown(variable, Infinity)}.` : "",
    variable.ifEndless ? `Black: ${variable.ifEndless}.` : "",
    variable.isOfALife ? "Brown: it crashes or is lost within the span." : "",
    hasFamilies ? "White dots: inclinations at which this eccentricity is frozen, with ω at the nearer of 90° and 270°." : "",
  ].join(" ");
}

const OFF_THE_EQUATOR = "the first off the equator";

// The variable to show, or null for the choice.
function pickVariable(controls) {
  const options = stored.map(({ name, label, group }) => ({ value: name, text: label, heading: group.heading }));
  const start = { value: "overview", text: choice ? "the choice" : "overview" };
  const index = picker(controls, "variable", "show", [start, ...options], 0, drawMap);
  if (index || !overviews.length) return stored[index - 1] ?? (choice ? null : stored.find((each) => each.name === lead));
  const { label } = overviews[0].axes[0];
  const sets = overviews.map(({ axes }) => axes[0].values[0]);
  return overviews[picker(controls, "at-harmonics", label, sets, overviews.findIndex((each) => each.isUsual), drawMap)].variables[0];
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
  if (variable.group.marks) return { x: variable.group.axes[2], y: variable.group.axes[1], place: { harmonics: 0 } };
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
  const ticks = type === "linear" && axis.values?.length <= 8 ? { tickvals: axis.values } : {};
  return { title: { text: escaped(axis.label), standoff: 6 }, type, showgrid: !isCells, zeroline: false, automargin: true, ...ticks };
}

// `onPick` gets the row and the column of a cell.
async function plot(traces, variable, x, y, onPick, change = () => {}) {
  const layout = {
    margin: narrow.matches ? { t: 30, l: 45, r: 8, b: y ? 120 : 45 } : { t: 30, r: 20, b: 50 },
    title: narrow.matches && y ? { text: escaped(variable.label), font: { size: 12 }, y: 0, yanchor: "bottom", pad: { b: 52 } } : {},
    showlegend: false,
    dragmode: narrow.matches && !byId("map").layout?.dragmode ? false : (byId("map").layout?.dragmode ?? "zoom"), // a finger must scroll
    plot_bgcolor: y ? "#c8c8c8" : "white",
    xaxis: axisLayout(x, y),
    yaxis: { ...axisLayout(y ?? variable, y), exponentformat: "e" },
    annotations: [],
  };
  change(layout);
  drawn = { x, y, variable, onPick };
  applyZoom(layout);
  layout.shapes = pickMarks();
  const map = byId("map");
  await Plotly.react(map, traces, layout, CONFIG);
  Plotly.Fx.unhover(map); // a finger never leaves, so the last tooltip would stay
  for (const event of ["plotly_click", "plotly_relayout"]) map.removeAllListeners(event);
  map.on("plotly_click", ({ points: [{ pointNumber }], event }) => pickByPointer(event, ...(y ? pointNumber : [0, pointNumber])));
  map.on("plotly_relayout", rememberZoom);
}

async function drawMap() {
  const drawing = begin("map");
  const controls = byId("map-controls");
  controls.replaceChildren();
  const variable = pickVariable(controls);
  for (const id of ["needs", "shortlist", "save-shortlist"]) byId(id).hidden = Boolean(variable);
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
  const marks = group.marks ? overviewMarks(group.marks, x, y, await cellsOf(group.variables.at(-1))) : frozenFamilies(variable, x, y, place);
  const ends = variable.isOfALife && y ? await earlyEnds(group, x, y, placeOf) : [];
  if (!drawing.isLatest()) return;

  const onPick = (row, column) => showOrbit(group, { ...(group.isSolved && { root: 0 }), ...placeOf(row, column) });
  await plot([...valueTraces(variable, x, y, cells), ...ends, ...marks], variable, x, y, onPick, (layout) => {
    if (!group.marks) return;
    layout.annotations = overviewLabels(group.marks);
    [layout.xaxis.range, layout.yaxis.range] = [x, y].map((axis) => [axis.values[0], axis.values.at(-1)]);
  });
  const ofCurve = cells[0].includes(Infinity) ? `Triangles: ${shown(variable, Infinity)}.` : "";
  byId("key").textContent = y ? keyText(variable, marks.length) : ofCurve;
  byId("thinned").textContent = thinning(group);
  await showPicked();
}
