// Fills in the page.

byId("subtitle").textContent = `${about.body}, ${about.field}`;
byId("frame").textContent = about.frame;
byId("notes").textContent = about.notes;
byId("grid-file").textContent = about.grid_file;
for (const [key, value] of Object.entries(about)) {
  if (["title", "frame", "notes", "grid_file"].includes(key)) continue;
  const line = add(byId("constants"), "tr");
  add(line, "td", key);
  add(line, "td", value);
}
narrow.onchange = () => {
  Plotly.purge("map"); // or it keeps the margins of the other layout
  drawMap();
};
drawMap();
drawTable();
