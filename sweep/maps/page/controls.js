// Elements and drop-down lists.

const byId = (id) => document.getElementById(id);
const chosen = {}; // by control: the value that the reader picked

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

// Returns the index of the option that is picked. An option is a value, or has one, with its `text` and its `heading`.
function picker(parent, id, label, options, usual, redraw) {
  const select = add(add(parent, "label", label), "select");
  select.id = id;
  const sections = {};
  const values = options.map((option) => String(option.value ?? option));
  options.forEach(({ text, heading }, k) => {
    const section = heading ? (sections[heading] ??= Object.assign(add(select, "optgroup"), { label: heading })) : select;
    add(section, "option", text ?? values[k]).value = values[k];
  });
  select.value = values.includes(chosen[id]) ? chosen[id] : values[usual];
  select.onchange = () => {
    chosen[id] = select.value;
    redraw();
    byId(id).focus();
  };
  return values.indexOf(select.value);
}

const axisPicker = (parent, prefix, axis, redraw) =>
  picker(parent, prefix + axis.name, axis.label, axis.values, axis.usual, redraw);

// Starts a drawing that has to wait for its numbers. Returns whether it is still the latest, once they have come.
function begin(id) {
  const element = byId(id);
  const turn = (element.turn = (element.turn || 0) + 1);
  element.setAttribute("aria-busy", "true");
  return { isLatest: () => element.turn === turn, end: () => element.setAttribute("aria-busy", "false") };
}
