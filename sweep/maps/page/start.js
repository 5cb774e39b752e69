// Fills in the page.

byId("subtitle").textContent = `${about.body}, ${about.field}`;
byId("frame").textContent = about.frame;
byId("notes").textContent = about.notes;
byId("more-notes").hidden = !about.notes;
byId("more-notes").firstChild.textContent = `Notes and cautions on the whole grid: ${about.notes?.split("\n").length}`;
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
byId("map").onkeydown = pickByKey;
byId("close").onclick = unpick;
byId("copy").onclick = copyCommand;
byId("save-picture").onclick = savePicture;
byId("save-shortlist").onclick = saveShortlist;
followTheAddress(() => {
  drawMap();
  drawTable();
});
