"use strict";
// The result, and how to read a value from it.
// Users' text reaches the page through textContent, and reaches Plotly, which would read tags in it, only escaped.

const { overviews, choice, lead, groups, about } = JSON.parse(document.getElementById("data").textContent);
for (const group of [...overviews, choice, ...groups].filter(Boolean)) group.variables.forEach((each) => (each.group = group));
const stored = groups.flatMap((group) => group.variables);

const hasManySpans = groups.some(({ axes }) => axes.some(({ name }) => ["solve_days", "solve_years"].includes(name)));

const axesOf = (variable) => variable.group.axes.slice(0, variable.rank);
const hasSets = (variable) => variable.group.axes[0].name === "harmonics";

// Undoes packing.py.
async function unpack(block, shape) {
  const deflated = Uint8Array.from(atob(block.text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4;
  const codes = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    const unsigned = planes[k] | (planes[count + k] << 8) | (planes[2 * count + k] << 16) | (planes[3 * count + k] << 24);
    codes[k] = (unsigned >>> 1) ^ -(unsigned & 1);
  }
  for (const axis of block.differences) {
    const stride = shape.slice(axis + 1).reduce((product, length) => product * length, 1);
    const run = stride * shape[axis];
    for (let start = 0; start < count; start += run) {
      for (let k = start + stride; k < start + run; k++) codes[k] += codes[k - stride];
    }
  }
  if (block.isWhole) return codes;
  for (let k = 0; k < count; k++) codes[k] = (Math.abs(codes[k]) << block.dropped) | (codes[k] & 0x80000000);
  return new Float32Array(codes.buffer);
}

// A function from a place to the variable's value there, for these sets. A place has an index for each axis, by name.
async function reader(variable, sets) {
  const axes = axesOf(variable).slice(hasSets(variable) ? 1 : 0);
  const blocks = {};
  for (const set of hasSets(variable) ? sets : [0]) {
    const block = variable.blocks[set];
    blocks[set] = await (block.values ??= unpack(block, axes.map((axis) => axis.values.length)));
  }
  return (place) =>
    blocks[hasSets(variable) ? place.harmonics : 0][axes.reduce((at, axis) => at * axis.values.length + place[axis.name], 0)];
}

// The same place on another variable's axes; or null, if it lacks that place.
function placeOn(variable, axes, place) {
  const other = {};
  for (const axis of axesOf(variable)) {
    const own = axes.find((each) => each.name === axis.name);
    other[axis.name] = own ? axis.values.indexOf(own.values[place[axis.name]]) : -1;
    if (other[axis.name] < 0) return null;
  }
  return other;
}

const rounded = (value, digits) => String(Number(value.toPrecision(digits)));

const dateText = (days) => new Date(Math.round(days * 1440) * 6e4).toISOString().slice(0, 16).replace("T00:00", "");

// In the unit of its label: a share is in per cent, and never reads as 100 unless it is.
function shown(variable, value, digits = variable.digits) {
  if (variable.isMask) return value ? "yes" : "no";
  if (variable.isDate && Number.isFinite(value)) return dateText(value);
  if (value === Infinity) return variable.ifEndless ?? (hasManySpans ? "survives its span" : `survives ${Number(about.solve_days)} days`);
  if (Number.isNaN(value)) return "none";
  const text = rounded(value * variable.factor, Math.min(Math.abs(value) >= 1e4 ? Math.max(digits, 6) : digits, variable.digits));
  return variable.factor > 1 && text === "100" && value < 1 ? rounded(100 * value, 7) : text;
}

// Such as "3.9 hours".
const withUnit = (variable, value, digits = 4) => shown(variable, value, digits) + (Number.isFinite(value) ? variable.unit : "");

function thinning(group) {
  const cut = group.axes.filter((axis) => axis.values.length < axis.of);
  const parts = cut.map((axis) => `${axis.values.length} of ${axis.of} values of ${axis.words}`);
  if (!group.marks && group.variables[0].digits < 7) parts.push(`${group.variables[0].digits} digits`);
  return parts.length ? `To stay small, this page keeps ${parts.join(", ")}. The saved result has it all.` : "";
}
