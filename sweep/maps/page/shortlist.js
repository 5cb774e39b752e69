// The shortlist; or, when nothing will do, what would.

function listedColumns() {
  const names = new Set([...choice.aims, ...needsInForce()].map((each) => each.name));
  return [choice.axes.filter((axis) => axis.values.length > 1), [...names].map(named).filter((each) => !each.isAxis)];
}

function drawShortlist() {
  const [axes, variables] = listedColumns();
  const labels = ["#", ...[...axes, ...variables].map(({ words, unit }) => words + (unit && ` (${unit.trim()})`))];
  const table = byId("best");
  table.replaceChildren();
  const head = add(table, "tr");
  if (best.length) labels.forEach((label) => add(head, "th", label));
  best.forEach((cell, k) => {
    const line = pickableRow(table, () => pick(nearestOn(choiceAxes[1], cell), nearestOn(choiceAxes[0], cell), { listed: cell }));
    const numbers = variables.map((variable) => shown(variable, tables[variable.name][cell], 4));
    [k + 1, ...axes.map((axis) => valueOn(axis, cell)), ...numbers].forEach((value, c) => (add(line, "td", value).dataset.label = labels[c]));
    line.dataset.cell = cell;
  });
  byId("save-shortlist").disabled = !best.length;
  byId("ease").hidden = true;
  const [fitting, count] = [countOf((cell) => choice.requirements.every((need) => meets(need, cell))), countOf(() => true)];
  const between = !fitting && best.length ? ", but there are orbits between them that will" : "";
  const advice = best.length ? "Click a row for its command." : fitting || !count ? "But none has a value for every aim." : whyNone(count);
  byId("shortlist-note").textContent = `${fitting} of ${count} cells will do${between}${choice.hasPruned ? " (of those that were not pruned)" : ""}. ${advice}`;
}

function whyNone(cells) {
  if (countUndecided()) return `But ${countUndecided()} that were pruned may.`;
  const { worst, count, eased, isPruned } = nearestMiss();
  const most = worst.isFixed ? `${count} cannot be held: widen the limits of [hold], or burn more often.` : `“${wording(worst)}” fails most: in ${count} of ${cells}.`;
  if (!eased) return `${most} No cell has a value for all that the choice names.`;
  const cure = capitalized(eased.map((need) => (need.isOn ? `“${wording(need)}”` : `leaving out “${need.text}”`)).join(" with "));
  const changes = Object.fromEntries(eased.map((need) => [need.id, need.isOn ? need.value : "off"]));
  Object.assign(byId("ease"), { hidden: isPruned, textContent: "Ease it so", onclick: () => changeNeeds(changes) });
  return `${most} ${cure} ${isPruned ? "might let one through, but its costly variables were pruned" : "would let one through"}.`;
}

function saveShortlist() {
  const axes = choice.axes.map((axis) => ({ ...axis, isAxis: true }));
  const variables = choice.variables.filter((each) => !each.isAxis);
  const rows = best.map((cell, k) => {
    const values = Object.fromEntries(variables.map(({ name }) => [name, tables[name][cell]]));
    const text = refinedAt(cell)?.command ?? command(choice, placeOfCell(cell), values);
    return [k + 1, ...axes.map((axis, d) => valueOn(choice.axes[d], cell)), ...Object.values(values), text];
  });
  saveTable("shortlist.csv", [{ name: "solution", isAxis: true }, ...axes, ...variables, { name: "command" }], rows);
}
