// One orbit: its numbers, and the command that gives it.

// The altitudes of periapsis and apoapsis, or null. `values` are the group's at that place, by name.
function apsides(axes, place, values) {
  const a = axes.find((axis) => axis.a);
  const e = axes.find((axis) => axis.name === "e")?.values[place.e] ?? values.frozen_e ?? values.frozen_sun_sync_e ?? values.tuned_e ?? values.start_e;
  if (!a || !Number.isFinite(e)) return null;
  return [-1, 1].map((side) => a.a[place[a.name]] * (1 + side * e) - Number(about.surface_radius));
}

function command(group, place, values) {
  const first = group.variables[0].name;
  const words = [commands[group.axes[0].values[place.harmonics]]];
  for (const axis of group.axes.slice(1).filter((each) => each.name !== "root")) {
    words.push(`--${axis.flag} ${(axis.typed ?? axis.values)[place[axis.name]]}`);
  }
  if (first === "critical_i") words.push(`--i ${rounded(values.critical_i, 7)}`);
  if (group.flags) words.push(group.flags);
  if (group.follows) {
    if (about.epoch && !group.axes.some((axis) => axis.flag === "epoch")) words.push(`--epoch '${about.epoch}'`);
    words.push(`--days ${Number(about.solve_days)}`);
    if (followFlags && group.canFly) words.push(followFlags);
    if (about.solve_method === "flight" && group.canFly) words.push("--verify");
  }
  return words.join(" ");
}

function frozenVerdict(values) {
  if (!Number.isNaN(values.frozen_e)) return "A stable frozen orbit.";
  return values.unstable ? "The frozen orbit here is unstable." : "No frozen orbit here clears the surface.";
}

// Shows the group's variables, and those of other groups that lie on the same axes.
async function showOrbit(group, place) {
  const drawing = begin("orbit");
  const isPlain = (each) => !each.isSolved && each !== overview;
  const others = [...(isPlain(group) ? stored.filter((variable) => isPlain(variable.group)) : []), ...group.variables];
  const values = {};
  const rows = group.axes.filter((axis) => axis.name !== "root").map((axis) => [axis.label, axis.values[place[axis.name]]]);
  const numbers = [];
  for (const variable of others) {
    const at = placeOn(variable, group.axes, place);
    if (!at || variable.isAxis || variable.name in values) continue;
    values[variable.name] = (await reader(variable, [at.harmonics]))(at);
    const isTelling = group !== overview || (variable.name.startsWith("frozen_") && !Number.isNaN(values[variable.name]));
    if (isTelling) numbers.push([variable.label, shown(variable, values[variable.name])]);
  }
  if (!drawing.isLatest()) return;

  const heights = apsides(group.axes, place, values);
  if (heights) rows.push(["periapsis altitude (km)", heights[0].toFixed(1)], ["apoapsis altitude (km)", heights[1].toFixed(1)]);
  byId("numbers").replaceChildren();
  for (const row of [...rows, ...numbers]) {
    const line = add(byId("numbers"), "tr");
    row.forEach((cell) => add(line, "td", cell).classList.toggle("long", String(cell).length > 20));
  }
  const isUnderground = heights?.[0] < 0;
  const isNamed = Object.values(commands).every(Boolean);
  const hasCommand = isNamed && hasSets(group.variables[0]) && !isUnderground && ![values.critical_i, values.start_e].some(Number.isNaN);
  byId("command").replaceChildren();
  if (hasCommand) command(group, place, values).split(/(?<= )(?=--)/).forEach((flag) => add(byId("command"), "span", flag));
  byId("orbit-hint").textContent = [
    isUnderground ? "Its periapsis is below the surface." : "",
    group === overview ? frozenVerdict(values) : "",
    isNamed ? "" : "This body was loaded in Python, so give these elements to sweep.orbit.",
  ].join(" ").trim();
  byId("orbit").scrollTop = 0;
  byId("orbit").scrollIntoView({ block: "nearest" });
  drawing.end();
}
