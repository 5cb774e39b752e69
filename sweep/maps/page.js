"use strict";
// Users' text reaches the page through textContent alone, and never reaches Plotly, which would read tags in it.

const { groups, about } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const variables = groups.flatMap((group) => group.variables.map((v) => Object.assign(v, { group })));
const SIGNED = ["argp_dot", "raan_dot", "e_dot", "i_dot"];
const DIVERGING = [[0, "#053061"], [0.25, "#4393c3"], [0.5, "#f7f7f7"], [0.75, "#d6604d"], [1, "#67001f"]];
const MOST_ROWS = 1000;
const chosen = {}; // by control: the value that the reader picked

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function picker(parent, id, label, options, usual, redraw) {
  const select = add(add(parent, "label", label), "select");
  select.id = id;
  options.forEach((option) => add(select, "option", option));
  select.selectedIndex = options.includes(chosen[id]) ? options.indexOf(chosen[id]) : usual;
  select.onchange = () => {
    chosen[id] = options[select.selectedIndex];
    redraw();
    byId(id).focus();
  };
  return select.selectedIndex;
}

function axisPicker(parent, prefix, axis, redraw) {
  const usual = axis.name === "harmonics" ? axis.values.length - 1 : axis.usual;
  return picker(parent, prefix + axis.name, axis.label, axis.values, usual, redraw);
}

const axesOf = (variable) => variable.group.axes.slice(0, variable.rank);

function valueAt(variable, place) {
  if (!variable.values) {
    const bytes = Uint8Array.from(atob(variable.bytes), (letter) => letter.charCodeAt(0));
    variable.values = variable.isMask ? bytes : new Float32Array(bytes.buffer);
  }
  return variable.values[axesOf(variable).reduce((at, axis) => at * axis.values.length + place[axis.name], 0)];
}

function shown(variable, value) {
  if (variable.isMask) return value ? "yes" : "no";
  if (value === Infinity) return `survives ${Number(about.solve_days)} days`;
  return Number.isNaN(value) ? "none" : String(Number(value.toPrecision(7)));
}

function thinning(group) {
  const cut = group.axes.filter((axis) => axis.values.length < axis.of);
  const parts = cut.map((axis) => `${axis.values.length} of ${axis.of} values of ${axis.name}`);
  return cut.length ? `Thinned to keep this file small: ${parts.join(", ")}. The saved result has them all.` : "";
}

function colourScale(variable, cells) {
  if (variable.isMask) return { colorscale: [[0, "#f7f7f7"], [1, "#0072b2"]], zmin: 0, zmax: 1, showscale: false };
  if (!SIGNED.includes(variable.name)) return { colorscale: variable.name === "lifetime" ? "Cividis" : "Viridis" };
  const sizes = Float64Array.from(cells.flat().filter(Number.isFinite), Math.abs).sort();
  const limit = sizes[Math.floor(0.98 * sizes.length)] || 1;
  return { colorscale: DIVERGING, zmin: -limit, zmax: limit };
}

function traces(variable, x, y, cells) {
  const finite = cells.map((row) => row.map((value) => (Number.isFinite(value) ? value : null)));
  const text = cells.map((row) => row.map((value) => shown(variable, value)));
  const hovertemplate = `${x.name} %{x}<br>${y ? `${y.name} %{y}<br>` : ""}${variable.name} %{text}<extra></extra>`;
  if (!y) return [{ x: x.values, y: finite[0], text: text[0], mode: "lines+markers", hovertemplate }];
  const base = { type: "heatmap", x: x.values, y: y.values, text, hovertemplate };
  const colorbar = { title: { text: variable.label, side: "right" }, exponentformat: "e" };
  const survivors = cells.map((row) => row.map((value) => (value === Infinity ? 1 : null)));
  const sky = [[0, "#56b4e9"], [1, "#56b4e9"]];
  return [
    { ...base, z: finite, colorbar, ...colourScale(variable, cells) },
    ...(variable.name === "lifetime" ? [{ ...base, z: survivors, colorscale: sky, showscale: false, hoverongaps: false }] : []),
  ];
}

function frozenFamilies(variable, x, y, place) {
  const table = variable.name === "lifetime" && variable.group.frozen?.[place.harmonics];
  if (!table || x.name !== "i" || !["altitude", "raan"].includes(y?.name)) return [];
  const points = y.values.flatMap((height, row) =>
    table[y.name === "altitude" ? row : place.altitude][place.e][place.argp]
      .filter((i) => i >= x.values[0] && i <= x.values.at(-1))
      .map((i) => [i, height]));
  const marker = { color: "white", size: 6, line: { color: "black", width: 1 } };
  return [{ x: points.map((p) => p[0]), y: points.map((p) => p[1]), mode: "markers", marker, hoverinfo: "skip" }];
}

function drawMap() {
  const controls = byId("map-controls");
  controls.replaceChildren();
  const variable = variables[picker(controls, "variable", "variable", variables.map((v) => v.name), 0, drawMap)];
  const axes = axesOf(variable);
  const preferred = ["apoapsis_altitude", "periapsis_altitude", "i", "altitude", "period", "e", "raan", "ltan", "argp"];
  const plottable = preferred.flatMap((name) => axes.filter((axis) => axis.name === name));
  const varying = plottable.filter((axis) => axis.values.length > 1);
  const pickAxis = (id, label, from) => from[picker(controls, id, label, from.map((axis) => axis.name), 0, drawMap)];
  const x = pickAxis("x", "across", varying.length ? varying : plottable);
  const y = varying.length > 1 ? pickAxis("y", "up", varying.filter((axis) => axis !== x)) : null;
  const place = {};
  for (const axis of axes) if (axis !== x && axis !== y) place[axis.name] = axisPicker(controls, "at-", axis, drawMap);

  const cells = (y ? y.values : [0]).map((_, row) =>
    x.values.map((_, column) => valueAt(variable, { ...place, [x.name]: column, ...(y && { [y.name]: row }) })));
  const layout = {
    margin: { t: 30 },
    showlegend: false,
    plot_bgcolor: y ? "#b0b0b0" : "white",
    xaxis: { title: { text: x.label }, showgrid: !y, zeroline: false },
    yaxis: { title: { text: y ? y.label : variable.label }, showgrid: !y, zeroline: false, exponentformat: "e" },
  };
  const families = frozenFamilies(variable, x, y, place);
  Plotly.react("map", [...traces(variable, x, y, cells), ...families], layout, { responsive: true, displaylogo: false });
  byId("key").textContent = !y ? "" : [
    variable.isMask ? "Blue: yes." : "Grey: no value (periapsis below the surface, no solution, or no limit).",
    variable.name === "lifetime" ? `Light blue: ${shown(variable, Infinity)}.` : "",
    families.length ? "White dots: inclinations at which this eccentricity is frozen, with ω at the nearer of 90° and 270°." : "",
  ].join(" ");
  byId("thinned").textContent = thinning(variable.group);
}

function drawTable() {
  const solved = groups.filter((group) => group.isSolved);
  if (!solved.length) return;
  byId("solved").hidden = false;
  const controls = byId("table-controls");
  controls.replaceChildren();
  const names = solved.map((group) => group.variables[0].label.replace(/ (eccentricity|\(deg\))$/, ""));
  const group = solved[picker(controls, "family", "orbits", names, Math.max(names.indexOf("frozen"), 0), drawTable)];
  const columns = group.variables.slice(0, -1);
  const along = group.axes.find((axis) => axis.name === "i") || group.axes[1];
  const roots = group.axes.at(-1);
  const place = {};
  for (const axis of group.axes) if (axis !== along && axis !== roots) place[axis.name] = axisPicker(controls, "row-", axis, drawTable);

  const rows = along.values.flatMap((value, k) =>
    roots.values
      .map((_, root) => columns.map((column) => valueAt(column, { ...place, [along.name]: k, root })))
      .filter((values) => !Number.isNaN(values[0]))
      .map((values) => [value, ...values.map((each, c) => shown(columns[c], each))]));
  const table = byId("orbits");
  table.replaceChildren();
  const head = add(table, "tr");
  [along, ...columns].forEach((column) => add(head, "th", column.label));
  for (const row of rows.slice(0, MOST_ROWS)) {
    const line = add(table, "tr");
    row.forEach((cell) => add(line, "td", cell));
  }
  const count = rows.length > MOST_ROWS ? `The first ${MOST_ROWS} of ${rows.length} orbits.` : `Orbits: ${rows.length}.`;
  byId("table-note").textContent = `${count} ${thinning(group)}`;
}

byId("subtitle").textContent = `${about.body}, ${about.field}. ${about.frame}`;
byId("notes").textContent = about.notes;
byId("grid-file").textContent = about.grid_file;
for (const [key, value] of Object.entries(about)) {
  if (["title", "frame", "notes", "grid_file"].includes(key)) continue;
  const line = add(byId("constants"), "tr");
  add(line, "td", key);
  add(line, "td", value);
}
drawMap();
drawTable();
