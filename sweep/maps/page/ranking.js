// Which orbits will do, and which are best: as sweep/choosing has it.
// A cell is a flat index over the group's axes. Any refined orbits come after the cells, and are counted as more of them.

const SIGNS = { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b, "==": (a, b) => a === b };
const FITS = 0, FAULT = 100, NO_ORBIT = FAULT * FAULT; // codes, as in choice_sheet.py
const tables = {}; // by name: the value in each cell

const named = (name) => choice.variables.find((each) => each.name === name);
const strideOf = (axis) => choice.axes.slice(choice.axes.indexOf(axis) + 1).reduce((count, each) => count * each.values.length, 1);
const indexOn = (axis, cell) => Math.floor(cell / strideOf(axis)) % axis.values.length;
const placeOfCell = (cell) => Object.fromEntries(choice.axes.map((axis) => [axis.name, indexOn(axis, cell)]));
const refinedAt = (cell) => choice.refined[cell - choice.size];

// From a block for each set, and a value for each refined orbit.
async function tableOf(blocks, ofRefined) {
  const shape = choice.axes.slice(1).map((axis) => axis.values.length);
  const sets = await Promise.all(blocks.map((block) => unpack(block, shape)));
  const table = new Float32Array(choice.size + choice.refined.length);
  sets.forEach((values, k) => table.set(values, k * values.length));
  table.set(choice.refined.map(ofRefined), choice.size);
  return table;
}

async function readChoice() {
  for (const { name, blocks } of choice.variables) tables[name] = await tableOf(blocks, (row) => Number(row.values[name]));
  for (const need of choice.requirements) Object.assign(need, { meets: await tableOf(need.meets, () => 1), given: Number(need.value) });
  for (const [k, aim] of choice.aims.entries()) aim.order = await tableOf(aim.order, (row) => row.order[k]);
  for (const key of ["isCounted", "isEmpty", "isPruned", "isDropped"]) choice[key] = await tableOf(choice[key], () => 0);
}

const isMoved = (need) => need.value !== need.given;
const meets = (need, cell) => !need.isOn || (isMoved(need) ? passes(need, tables[need.name][cell]) : need.meets[cell]);
const passes = (need, value) => SIGNS[need.sign](need.isDate ? Math.floor(value) : value, Math.fround(need.value)); // a date stands for its whole day
const isLeftOut = (name, cell) => choice.isPruned[cell] && Number.isNaN(tables[name][cell]);
const fails = (need, cell) => !meets(need, cell) && !isLeftOut(need.name, cell);
const lacks = ({ name }, cell) => Number.isNaN(tables[name][cell]) && !choice.isPruned[cell];

// How many of the cells that hold an orbit pass this test.
const countOf = (test) => choice.isCounted.reduce((count, isCounted, cell) => count + (isCounted && test(cell) ? 1 : 0), 0);

// The reasons are the aims, the requirements, and then pruning and flight.
function faultCodes() {
  const { aims, requirements } = choice;
  const isWhole = (cell) => aims.every(({ name }) => !isLeftOut(name, cell)) && requirements.every((need) => meets(need, cell));
  const codes = new Int32Array(choice.isCounted.length);
  const tests = [
    ...aims.map((aim) => (cell) => lacks(aim, cell)),
    ...requirements.map((need) => (cell) => fails(need, cell)),
    (cell) => !codes[cell] && choice.isPruned[cell] && !isWhole(cell),
    (cell) => !codes[cell] && choice.isDropped[cell],
  ];
  for (const [k, isAtFault] of tests.entries()) {
    for (let cell = 0; cell < codes.length; cell++) if (isAtFault(cell)) codes[cell] += codes[cell] ? FAULT : FAULT + k;
  }
  choice.isEmpty.forEach((isEmpty, cell) => isEmpty && (codes[cell] = NO_ORBIT));
  return codes;
}

const score = (aim, cell) => aim.order[cell];

function byAims(one, other) {
  const aim = choice.aims.find((each) => score(each, one) !== score(each, other));
  return aim ? score(aim, one) - score(aim, other) : one - other;
}

// With several aims: those that no other beats, spread along the trade-off.
function shortlisted(ranked) {
  if (choice.aims.length < 2) return ranked.slice(0, choice.top);
  const front = [];
  const isNoWorse = (one, other) => choice.aims.every((aim) => score(aim, one) <= score(aim, other));
  for (const cell of ranked) {
    const rivals = choice.aims.length === 2 ? front.slice(-1) : front;
    if (!rivals.some((rival) => isNoWorse(rival, cell) && !isNoWorse(cell, rival))) front.push(cell);
  }
  return thinned(front, choice.top);
}

// As Ranking.shortlisted does it: one of each run of equals first, and of those, the ends and then the most remote.
function thinned(front, top) {
  if (front.length <= top) return front;
  const turns = [];
  front.forEach((cell, k) => turns.push(k && choice.aims.every((aim) => score(aim, cell) === score(aim, front[k - 1])) ? turns[k - 1] + 1 : 0));
  const distinct = front.filter((_, k) => !turns[k]);
  const kept = distinct.length > top ? spreadOut(distinct, top) : [...front.keys()].sort((one, other) => turns[one] - turns[other]).slice(0, top).map((k) => front[k]);
  return kept.sort(byAims);
}

function spreadOut(cells, count) {
  const columns = choice.aims.map(({ name, sign }) => onUnitScale(cells.map((cell) => sign * tables[name][cell])));
  const distance = (one, other) => Math.round(1e4 * Math.hypot(...columns.map((column) => column[one] - column[other])));
  const ends = choice.aims.map((aim) => cells.reduce((best, cell, k) => (score(aim, cell) < score(aim, cells[best]) ? k : best), 0));
  const gaps = cells.map(() => Infinity);
  const kept = [];
  while (kept.length < count) {
    const next = ends.find((k) => gaps[k] >= 0) ?? gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
    kept.push(cells[next]);
    gaps.forEach((gap, k) => (gaps[k] = k === next ? -1 : Math.min(gap, distance(k, next))));
  }
  return kept;
}

function onUnitScale(values) {
  const finite = values.filter(Number.isFinite);
  const [least, most] = [Math.min, Math.max].map((pick) => finite.reduce((one, other) => pick(one, other), finite[0] ?? 0));
  return values.map((value) => Math.min(Math.max((value - least) / (most - least || 1), -0.5), 1.5));
}

// When none will do, as in nearest.py: the need that `fails most`, and the needs of the nearest `cell`, each `eased`.
function nearestMiss() {
  const needs = choice.requirements;
  const counts = needs.map((need) => countOf((cell) => fails(need, cell)));
  const order = [...needs.keys()].sort((one, other) => counts[other] - counts[one]);
  const names = [...choice.aims, ...needs].map(({ name }) => name);
  const misses = [];
  choice.isCounted.forEach((isCounted, cell) => {
    if (!isCounted || (!choice.isPruned[cell] && names.some((name) => Number.isNaN(tables[name][cell])))) return;
    const failed = needs.filter((need) => fails(need, cell));
    for (const need of failed) {
      const [k, shortfall] = [needs.indexOf(need), Math.abs(tables[need.name][cell] - need.value) || 0];
      if (!misses[k] || (failed.length - misses[k].failed.length || shortfall - misses[k].shortfall) < 0) misses[k] = { cell, failed, shortfall };
    }
  });
  const miss = misses[order.find((k) => misses[k])];
  const eased = miss?.failed.map((need) => ({ ...need, value: easedTo(need, tables[need.name][miss.cell]), isOn: need.sign !== "==" }));
  return { worst: needs[order[0]], count: counts[order[0]], eased, isPruned: miss && names.some((name) => isLeftOut(name, miss.cell)) };
}

// The nearest limit that lets this value through, in few digits.
function easedTo({ name, sign }, value) {
  const way = sign.startsWith("<") ? 1 : -1;
  if (named(name).isDate) return Math.floor(value) + (sign.endsWith("=") ? 0 : way);
  const step = 10 ** (Math.floor(Math.log10(Math.abs(value) || 1)) - 3);
  const near = Number(rounded(value, 4));
  return SIGNS[sign](value, Math.fround(near)) ? near : Number(rounded(near + way * step, 5));
}
