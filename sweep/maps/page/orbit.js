// One orbit: its numbers, and the command that gives it.

// The altitudes of periapsis and apoapsis, or null. `values` are the group's at that place, by name.
function apsides(axes, place, values) {
  const a = axes.find((axis) => axis.a);
  const e = axes.find((axis) => axis.name === "e")?.values[place.e] ?? values.frozen_e ?? values.frozen_sun_sync_e ?? values.tuned_e ?? values.start_e;
  if (!a || !Number.isFinite(e)) return null;
  return [-1, 1].map((side) => a.a[place[a.name]] * (1 + side * e) - Number(about.surface_radius));
}

// Fills in the form that choosing/command.py wrote. Empty where there is no orbit. A circle has no argp.
function command({ axes, form }, place, values) {
  const hasValues = (flag) => flag.every(({ variable }) => !variable || Number.isFinite(values[variable]));
  if (!form.length || form.some((flag) => !hasValues(flag) && flag[0].text !== "--argp")) return "";
  const valueOf = ({ axis, typed, variable }) => {
    if (axis) return (typed ?? axes.find(({ name }) => name === axis).values)[place[axis]];
    return variable ? rounded(values[variable], 8) : "";
  };
  return ["sweep orbit", ...form.filter(hasValues).flat().map((word) => word.text + valueOf(word))].join(" ");
}

function frozenVerdict(values) {
  if (!Number.isNaN(values.frozen_e)) return "A stable frozen orbit.";
  return values.unstable ? "The frozen orbit here is unstable." : "No frozen orbit here clears the surface.";
}

const HINT = "Click a cell, or use the arrow keys on the map, for that orbit's numbers and the command that gives it.";

// `rows` are pairs of a label and a value. With none, the panel is closed.
function fillPanel({ rows = [], text = "", hint = rows.length ? "" : HINT, verdict = {}, cautions = [] }) {
  byId("numbers").replaceChildren();
  for (const row of rows) {
    const line = add(byId("numbers"), "tr");
    row.forEach((cell) => add(line, "td", cell).classList.toggle("long", String(cell).length > 20));
  }
  byId("command").replaceChildren();
  if (text) text.split(/(?<= )(?=--)/).forEach((flag) => add(byId("command"), "span", flag));
  Object.assign(byId("verdict"), { textContent: verdict.text ?? "", className: verdict.willDo ? "good" : "notice" });
  byId("orbit-hint").textContent = hint;
  byId("orbit-cautions").textContent = cautions.map((each) => `Caution: ${each}`).join("\n");
  byId("copy").textContent = "Copy the command";
  byId("orbit").classList.toggle("open", rows.length > 0);
  byId("orbit").scrollTop = 0;
}

// The group's variables, and those of other groups that lie on the same axes: by name, and as rows of the panel.
async function readOrbit(group, place, ifMissing = choice?.hasPruned ? "none, or pruned" : "none") {
  const isPlain = (each) => !each.isSolved && !each.marks;
  const others = [...(isPlain(group) ? stored.filter((variable) => isPlain(variable.group)) : []), ...group.variables];
  const values = {};
  const numbers = [];
  for (const variable of others) {
    const at = placeOn(variable, group.axes, place);
    if (!at || variable.isAxis || variable.name in values) continue;
    const value = (values[variable.name] = (await reader(variable, [at.harmonics]))(at));
    const isTelling = !group.marks || (variable.name.startsWith("frozen_") && !Number.isNaN(value));
    if (isTelling) numbers.push([variable.label, Number.isNaN(value) ? ifMissing : shown(variable, value)]);
  }
  return { values, numbers };
}

// `more` is what a choice has to say of it.
async function showOrbit(group, place, more = {}) {
  const drawing = begin("orbit");
  const { values, numbers } = await readOrbit(group, place, more.ifMissing);
  if (!drawing.isLatest()) return;

  const rows = group.axes.filter((axis) => axis.name !== "root").map((axis) => [axis.label, axis.values[place[axis.name]]]);
  const heights = apsides(group.axes, place, values);
  if (heights) rows.push(["periapsis altitude (km)", heights[0].toFixed(1)], ["apoapsis altitude (km)", heights[1].toFixed(1)]);
  const isUnderground = heights?.[0] < 0;
  const lastDay = values.terrain_lifetime ?? values.lifetime;
  const isNamed = group.form.length > 0;
  const hasCommand = isNamed && hasSets(group.variables[0]) && !isUnderground;
  const hint = [
    isUnderground ? "Its periapsis is below the surface." : "",
    group.marks ? frozenVerdict(values) : "",
    Number.isFinite(lastDay) ? `This orbit ENDS on day ${rounded(lastDay, 4)}.` : "",
    group.form.flat().every(({ variable }) => !variable || variable in values) ? "" : "This page lacks its start. 'sweep choose' gives its command.",
    isNamed ? "" : "This body was loaded in Python, so give these elements to sweep.orbit.",
  ].join(" ").trim();
  fillPanel({ rows: [...rows, ...numbers], text: hasCommand ? command(group, place, values) : "", hint, ...more });
  drawing.end();
}
