// The needs: for each a slider and a box, or else a tick box. Their values are those of the address.

const SYMBOLS = { "<=": "≤", ">=": "≥" };
const SLIDER_STEPS = 100; // roughly

const needsInForce = () => choice.requirements.filter((need) => need.isOn && (!need.isFilter || isMoved(need)));
const isChanged = () => choice.requirements.some((need) => isMoved(need) || !need.isOn);
const faultOf = (need) => (isMoved(need) ? `fails “${wording(need)}”` : need.fault);

function wording(need) {
  if (!isMoved(need)) return need.text;
  const variable = named(need.name);
  return `${variable.words} ${SYMBOLS[need.sign] ?? need.sign} ${inItsBox(need)}${variable.unit}`;
}

const inItsBox = ({ name, value }) => (!Number.isFinite(value) ? "inf" : named(name).isDate ? dateText(value) : rounded(value * named(name).factor, 12));

// NaN unless it is one plain number, or a date. "1,000" could be a thousand or one.
function typedInto(box, variable) {
  const text = box.value.trim().replace("−", "-");
  if (variable.isDate) return Date.parse(text) / 864e5;
  if (text === "inf") return Infinity;
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(rounded(Number(text) / variable.factor, 14)) : NaN;
}

function addNeeds() {
  choice.requirements.filter((need) => !need.isFixed).forEach((need, k) => {
    need.id = `need-${k}`;
    const holder = Object.assign(add(byId("needs"), "div"), { className: "need" });
    need.label = Object.assign(add(holder, "label"), { htmlFor: need.id });
    (need.sign === "==" ? addTickBox : addSlider)(need, add(holder, "div"));
    need.complaint = add(holder, "p");
  });
  const ids = choice.requirements.filter((need) => need.id).map((need) => [need.id, null]);
  if (ids.length) Object.assign(add(byId("needs"), "button", "Reset the needs"), { id: "reset", onclick: () => changeNeeds(Object.fromEntries(ids)) });
}

function addTickBox(need, parent) {
  need.tick = Object.assign(add(parent, "input"), { id: need.id, type: "checkbox" });
  need.tick.oninput = () => changeNeeds({ [need.id]: need.tick.checked ? null : "off" });
}

// From below the least value to above the greatest, in steps of 1, 2 or 5 times a power of ten.
function tidyRange(need) {
  const known = Float64Array.from([...tables[need.name], need.given].filter(Number.isFinite)).sort();
  const [least, most] = [known[0] ?? 0, known.at(-1) ?? 1];
  const rough = (most - least || Math.abs(most) || 1) / SLIDER_STEPS;
  const fine = [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((step) => step <= rough * 1.001);
  const step = named(need.name).isDate || named(need.name).isCount ? Math.max(fine, 1) : fine;
  const [min, max] = [Math.floor(least / step + 1e-4), Math.ceil(most / step - 1e-4)].map((count) => rounded(count * step, 12));
  return { min, max, step: rounded(step, 1) };
}

function addSlider(need, parent) {
  const variable = named(need.name);
  need.slider = Object.assign(add(parent, "input"), { id: need.id, type: "range", ...tidyRange(need) });
  need.box = Object.assign(add(parent, "input"), { id: `${need.id}-box`, type: variable.isDate ? "date" : "text" });
  need.box.setAttribute("aria-label", `${variable.words} ${need.sign}`);
  add(parent, "span", variable.unit);
  let isDragged = false; // one drag is one step of the history
  need.slider.oninput = () => {
    changeNeeds({ [need.id]: need.slider.value }, !isDragged);
    isDragged = true;
  };
  need.slider.onchange = () => (isDragged = false);
  need.box.onchange = () => {
    const value = typedInto(need.box, variable);
    if (isBeyondTheSpan(need, value)) return complain(need, `“${need.box.value}” cannot be judged from ${Number(about.solve_days)} days, so the need is as it was.`);
    if (!Number.isNaN(value)) return changeNeeds({ [need.id]: value });
    complain(need, `“${need.box.value}” is not ${variable.isDate ? "a date" : "a plain number, such as 1200.5"}, so the need is as it was.`);
  };
}

function complain(need, text) {
  need.complaint.textContent = text;
  need.box?.setAttribute("aria-invalid", Boolean(text));
}

async function changeNeeds(changes, isStep = true) {
  const drawing = begin("map");
  remember(changes, isStep);
  await drawChoice();
  if (drawing.isLatest()) drawing.end();
}

// From the address, into each need and its controls.
function readNeeds() {
  for (const need of choice.requirements) {
    const text = view.get(need.id) || undefined;
    need.isOn = !(need.tick && text === "off");
    need.value = need.slider && !Number.isNaN(Number(text)) ? Number(text) : need.given;
    if (isMoved(need) && isBeyondTheSpan(need, need.value)) need.value = need.judgedUpTo;
    if (!need.id) continue;
    need.label.textContent = wording(need);
    complain(need, "");
    if (need.tick) need.tick.checked = need.isOn;
    if (!need.slider) continue;
    need.slider.value = Number.isFinite(need.value) ? need.value : need.slider.max;
    need.slider.setAttribute("aria-valuetext", wording(need));
    const typed = inItsBox(need).split("T")[0];
    if (need.box.value !== typed) need.box.value = typed;
  }
  if (byId("reset")) byId("reset").disabled = !isChanged();
}

const isBeyondTheSpan = (need, value) => Number.isFinite(value) && value > (need.judgedUpTo ?? Infinity);
