// Elements, drop-down lists, and rows that can be picked.

const byId = (id) => document.getElementById(id);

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
  select.value = values.includes(view.get(id)) ? view.get(id) : values[usual];
  select.onchange = () => {
    remember({ [id]: select.value });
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

// By a click, or by the keyboard: the arrows go from row to row, and only one row is a stop for the Tab key.
function pickableRow(table, onPick) {
  const row = add(table, "tr");
  row.tabIndex = table.querySelector("[tabindex]") ? -1 : 0;
  row.onclick = () => {
    for (const each of table.querySelectorAll("[tabindex]")) each.setAttribute("aria-selected", each === row);
    onPick();
  };
  row.onkeydown = (event) => {
    const next = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling, Enter: row, " ": row }[event.key];
    if (!next?.onclick) return;
    event.preventDefault();
    next.focus();
    next.onclick();
  };
  return row;
}
