// The table of solved orbits, with its sorting and its CSV file.

const MOST_ROWS = 1000;
const sorting = { column: 0, sign: 1 };

// Enough to choose by. The CSV file has all that the page does.
function inTable(column, value) {
  if (column.isAxis) return String(value);
  if (!Number.isFinite(value) || column.isMask) return shown(column, value);
  if (column.label.endsWith("(km)")) return value.toFixed(1);
  return column.label.endsWith("(deg)") ? String(Number(value.toFixed(2))) : shown(column, value, 4);
}

function download(held, columns, rows) {
  const all = [...held.map(([axis]) => ({ ...axis, isAxis: true })), ...columns];
  saveTable("orbits.csv", all, rows.map((row) => [...held.map(([, value]) => value), ...row.cells]));
}

// A row for each root along one axis. Its cells are that axis's value, the variables, and the two apsides.
async function solvedRows(group, variables, along, held) {
  const readers = await Promise.all(variables.map((variable) => reader(variable, [held.harmonics])));
  const rows = [];
  for (const [k, value] of along.values.entries()) {
    for (const root of group.axes.at(-1).values.keys()) {
      const place = { ...held, [along.name]: k, root };
      const values = readers.map((valueAt) => valueAt(place));
      if (Number.isNaN(values[0])) continue;
      const heights = apsides(group.axes, place, Object.fromEntries(variables.map(({ name }, c) => [name, values[c]])));
      rows.push({ place, cells: [value, ...values, ...(heights ?? [])] });
    }
  }
  return rows;
}

function drawHead(table, columns) {
  const head = add(table, "tr");
  columns.forEach((column, k) => {
    const cell = add(head, "th");
    if (k === sorting.column) cell.setAttribute("aria-sort", sorting.sign > 0 ? "ascending" : "descending");
    add(cell, "button", column.label).onclick = () => {
      Object.assign(sorting, { column: k, sign: k === sorting.column ? -sorting.sign : 1 });
      drawTable();
    };
  });
}

async function drawTable() {
  const solved = groups.filter((group) => group.isSolved);
  if (!solved.length) return;
  const drawing = begin("solved");
  byId("solved").hidden = false;
  const controls = byId("table-controls");
  controls.replaceChildren();
  const names = solved.map((group) => group.variables[0].label.replace(/ (eccentricity|\(deg\))$/, ""));
  const group = solved[picker(controls, "family", "orbits", names, Math.max(names.indexOf("frozen"), 0), drawTable)];
  const along = group.axes.find((axis) => axis.name === "i") || group.axes[1];
  const heldAxes = group.axes.slice(0, -1).filter((axis) => axis !== along);
  const held = Object.fromEntries(heldAxes.map((axis) => [axis.name, axisPicker(controls, "row-", axis, drawTable)]));
  const variables = group.variables.slice(0, -1);
  const rows = await solvedRows(group, variables, along, held);
  if (!drawing.isLatest()) return;

  const heights = ["periapsis", "apoapsis"].map((x) => ({ name: `${x}_altitude`, label: `${x} altitude (km)`, digits: 7, factor: 1 }));
  const columns = [{ ...along, isAxis: true }, ...variables, ...(group.axes.some((axis) => axis.a) ? heights : [])];
  if (sorting.column >= columns.length) sorting.column = 0;
  const key = (row) => (Number.isNaN(row.cells[sorting.column]) ? Infinity : sorting.sign * row.cells[sorting.column]);
  rows.sort((one, other) => key(one) - key(other) || 0);

  const table = byId("orbits");
  table.replaceChildren();
  drawHead(table, columns);
  for (const row of rows.slice(0, MOST_ROWS)) {
    const line = pickableRow(table, () => {
      unpick();
      showOrbit(group, row.place);
    });
    row.cells.forEach((value, k) => add(line, "td", inTable(columns[k], value)));
  }
  const count = rows.length > MOST_ROWS ? `The first ${MOST_ROWS} of ${rows.length} orbits.` : `Orbits: ${rows.length}.`;
  byId("table-note").textContent = `${count} Click a heading to sort, or a row for its command. ${thinning(group)}`;
  byId("download").onclick = () => download(heldAxes.map((axis) => [axis, axis.values[held[axis.name]]]), columns, rows);
  drawing.end();
}
