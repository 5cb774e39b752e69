// The choice: the map, the shortlist and the verdict on one orbit, which all follow the needs.

const PRUNED_COLOUR = "#f2f2f2", DROPPED_COLOUR = "#b39ddb";
let choiceAxes, codes, best;

async function openChoice(controls, drawing) {
  const [x, y] = pickAxes(controls, choice.axes);
  choiceAxes = [x, y ?? choice.axes.find((axis) => axis !== x && axis.values.length === 1) ?? choice.axes[0]];
  await (choice.isRead ??= readChoice().then(addNeeds));
  if (drawing.isLatest()) await drawChoice();
}

// By [row][column]: the best cell behind each place, or else the one with the fewest faults.
function cellsShown(x, y) {
  const found = y.values.map(() => x.values.map(() => -1));
  const [across, up] = [x, y].map(strideOf);
  codes.subarray(0, choice.size).forEach((code, cell) => {
    const row = found[Math.floor(cell / up) % y.values.length];
    const column = Math.floor(cell / across) % x.values.length;
    const rival = row[column];
    if (rival < 0 || code < codes[rival] || (code === FITS && byAims(cell, rival) < 0)) row[column] = cell;
  });
  return found;
}


const valueOn = (axis, cell) => refinedAt(cell)?.at[axis.name] ?? axis.values[indexOn(axis, cell)];
const nearestOn = (axis, cell) => refinedAt(cell)?.nearest[axis.name] ?? indexOn(axis, cell);
const pointOf = (cell) => choiceAxes.map((axis) => (typeof axis.values[0] === "string" ? escaped(axis.values[nearestOn(axis, cell)]) : valueOn(axis, cell)));

// The row of the shortlist that was picked, if the address has one.
function listedCell() {
  const cell = Number(view.get("listed") ?? NaN);
  return cell in codes ? cell : null;
}

async function drawChoice() {
  const [x, y] = choiceAxes;
  readNeeds();
  codes = faultCodes();
  best = shortlisted(Array.from(codes.keys()).filter((cell) => codes[cell] === FITS).sort(byAims));
  const cells = cellsShown(x, y);
  const each = (value) => cells.map((row) => row.map(value));

  const own = [...choice.aims.map((aim) => aim.reason), ...choice.requirements.map(faultOf)];
  const reasons = [...own.map((reason, k) => [reason, choice.colours[k % choice.colours.length]]), [choice.pruned, PRUNED_COLOUR], [choice.dropped, DROPPED_COLOUR]];
  const reasonOf = (cell) => (codes[cell] === NO_ORBIT ? choice.noOrbit : codes[cell] ? reasons[codes[cell] % FAULT][0] : "");
  const aim = choice.aims.length ? named(choice.aims[0].name) : { name: "feasible", words: "it will do:", label: "", unit: "", factor: 1, isMask: true };
  const valueOf = (cell) => (codes[cell] ? NaN : choice.aims.length ? tables[aim.name][cell] : 1);
  const text = each((cell) => escaped(reasonOf(cell) || `${aim.words} ${withUnit(aim, valueOf(cell))}`));
  const hover = { text, hovertemplate: hoverTemplate(x, y), hoverinfo: "all", hoverongaps: false };
  const [values, ...endless] = valueTraces(aim, x, y, each(valueOf));
  const keys = [...reasons, [choice.noOrbit, "#c8c8c8"]].filter(([reason]) => cells.some((row) => row.some((cell) => reasonOf(cell) === reason)));
  const fills = keys.map(([reason, colour]) => filled(x, y, cells, (cell) => reasonOf(cell) === reason, colour));
  const coloured = [{ ...values, reversescale: choice.aims[0]?.sign > 0 }, ...endless, ...fills].map((trace) => ({ ...trace, ...hover }));
  const marked = choice.aims.length ? best.filter((cell, k) => !k || choice.aims.length > 1 || refinedAt(cell)) : [];
  const symbol = marked.map((cell, k) => (k ? (refinedAt(cell) ? "diamond" : "circle") : "star"));
  const marker = { symbol, size: marked.map((_, k) => (k ? 9 : 20)), color: "#d55e00", line: { color: "white", width: 1 } };

  drawChoiceKey(keys, symbol);
  drawShortlist();
  drawFindings();
  byId("thinned").textContent = thinning(choice);
  const onPick = (row, column) => showCell(listedCell() ?? cells[row][column]);
  await plot([...coloured, through(marked.map(pointOf), { mode: "markers", marker, cliponaxis: false })], aim, x, y, onPick);
  await showPicked();
}

function drawChoiceKey(keys, symbols) {
  const behind = choice.axes.filter((axis) => !choiceAxes.includes(axis) && axis.values.length > 1).map((axis) => axis.words);
  const endless = choice.aims.length && best.length && named(choice.aims[0].name).ifEndless;
  byId("key").textContent = [
    symbols.length ? `The star is the best for ${named(choice.aims[0].name).words}${refinedAt(best[0]) ? ". It lies between the cells, and each cell shows the orbit at its middle" : ""}. ` : "",
    symbols.includes("circle") ? "Dots: no other is better on every aim. " : "",
    symbols.includes("diamond") ? "Diamonds: refined between the cells. " : "",
    !choice.aims.length && best.length ? "Blue: it will do. " : "",
    endless ? `Black: ${endless}. ` : "",
    behind.length ? `Each cell shows the best over ${behind.join(" and ")}. ` : "",
  ].join("");
  for (const [reason, colour] of keys) add(byId("key"), "span", reason).style.background = colour;
}

function verdictOn(cell) {
  const rank = best.indexOf(cell) + 1;
  const flight = cell === choice.first && choice.flight && !isChanged() ? `\n${choice.flight.text}` : "";
  const standing = rank ? `: it is number ${rank} of the shortlist` : choice.aims.length ? ", but others are better" : "";
  const flown = cell === choice.first ? (choice.flight?.values ?? {}) : {};
  const lost = choice.requirements.filter((need) => isChanged() && need.slider && need.name in flown && !passes(need, Number(flown[need.name])));
  if (codes[cell] === FITS && lost.length) {
    const each = lost.map((need) => `In flight it ${faultOf(need)}: it had ${withUnit(named(need.name), Number(flown[need.name]), 5)}.`);
    return { text: ["This orbit meets the needs on average, but NOT in flight.", ...each].join("\n") };
  }
  if (codes[cell] === FITS) return { willDo: !flight || choice.flight.hasPassed, text: `This orbit will do${standing}.${flight}` };
  if (codes[cell] === NO_ORBIT) return { text: `There is no orbit here: ${choice.noOrbit}.` };
  const has = ({ name, isFixed, isLabel }) => (isFixed || isLabel ? "" : `: it has ${withUnit(named(name), tables[name][cell], 5)}`);
  const faults = choice.requirements.filter((need) => fails(need, cell)).map((need) => `It ${faultOf(need)}${has(need)}.`);
  if (!faults.length) faults.push(...choice.aims.filter((aim) => lacks(aim, cell)).map((aim) => `${capitalized(aim.reason)}.`));
  if (faults.length) return { text: ["This orbit will NOT do.", ...faults].join("\n") };
  if (choice.isDropped[cell]) return { text: "This orbit will NOT do. It meets the needs on average, but failed in flight." };
  return { text: "It is not known whether this orbit will do. It was pruned, since it could not reach the run's shortlist." };
}

const countUndecided = () => codes.filter((code) => code === FAULT + choice.aims.length + choice.requirements.length).length;
const capitalized = (text) => text[0].toUpperCase() + text.slice(1);

function showCell(cell) {
  const more = { verdict: verdictOn(cell), cautions: choice.cautionsOf[cell] ?? [] };
  if (!refinedAt(cell)) return showOrbit(choice, placeOfCell(cell), { ...more, ifMissing: choice.isPruned[cell] ? "not computed" : "none" });
  begin("orbit").end();
  fillPanel({ ...more, rows: refinedAt(cell).rows, text: refinedAt(cell).command, hint: "It lies between the grid's points." });
}

// What the run said holds until a need is changed. After that, the page can still tell an orbit that ends.
function drawFindings() {
  const ends = choice.end ? best.map((cell) => tables[choice.end][cell]) : [];
  const ofTheFirst = (choice.cautionsOf[best[0]] ?? []).map((each) => `For the first: ${each}`);
  const lines = isChanged() ? ofTheFirst : [...choice.cautions];
  if (isChanged()) {
    const pruned = countUndecided();
    if (best.length && !choice.cautionsOf[best[0]]) lines.push("The run did not list this first orbit, so its cautions are not here. Its command gives them.");
    if (ends.some(Number.isFinite)) lines.push(`Listed orbits END within the span (${ends.filter(Number.isFinite).length} here).`);
    if (pruned) lines.push(`${pruned} cells were pruned for the run's own needs, and one may be the best for these. Run the grid again with them.`);
  }
  if (Number.isFinite(ends[0])) lines.unshift(`The first ENDS on day ${rounded(ends[0], 4)}.`);
  byId("cautions").textContent = lines.map((line) => `Caution: ${line}`).join("\n");
  const found = [choice.flight?.text, choice.refinement].filter(Boolean);
  const isOutdated = isChanged() && found.length;
  byId("found").textContent = isOutdated ? "The run's search was for its own needs. For these, run it again with them." : found.join("\n");
  byId("found").className = isOutdated || choice.flight?.hasPassed === false ? "notice" : "good";
}
