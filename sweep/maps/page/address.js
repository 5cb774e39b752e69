// The view is kept in the page's address, so that a reload, Back and a link all bring it back.

let view = new URLSearchParams();

// A null takes a key out. What is done by degrees, such as a drag, is not a `step` of the browser's history.
function remember(changes, isStep = true) {
  for (const [key, value] of Object.entries(changes)) value === null ? view.delete(key) : view.set(key, value);
  if (`${view}` === location.hash.slice(1)) return;
  try {
    history[isStep ? "pushState" : "replaceState"](null, "", `#${view}`);
  } catch {
    // A browser limits how often this is done, and a preview may forbid it. The page works as well without.
  }
}

// A list that was remembered as JSON. Anyone can edit an address, so it may be no such thing.
function rememberedList(key) {
  try {
    const list = JSON.parse(view.get(key));
    return Array.isArray(list) ? list : [];
  } catch {
    return [];
  }
}

function followTheAddress(redraw) {
  window.onpopstate = () => {
    view = new URLSearchParams(location.hash.slice(1));
    redraw();
  };
  window.onpopstate();
}
