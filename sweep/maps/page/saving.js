// What leaves the page: a command, a table, or a picture.

async function copyCommand() {
  getSelection().selectAllChildren(byId("command"));
  const isCopied = await navigator.clipboard?.writeText(byId("command").textContent).then(() => true, () => false);
  byId("copy").textContent = isCopied || document.execCommand("copy") ? "Copied" : "Selected: now press Ctrl+C";
}

const saveAs = (name, href) => Object.assign(document.createElement("a"), { download: name, href }).click();

// A spreadsheet would run text that starts like a formula.
const csvText = (text) => `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;

// In the units of the result, under its own names.
function csvValue(column, value) {
  if (column.isMask) return value ? "true" : "false";
  if (typeof value === "string") return csvText(value);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "" : value > 0 ? "inf" : "-inf";
  return column.isAxis ? String(value) : rounded(value, column.digits);
}

function saveTable(name, columns, rows) {
  const lines = [columns.map((column) => column.name), ...rows.map((row) => row.map((value, k) => csvValue(columns[k], value)))];
  saveAs(name, URL.createObjectURL(new Blob(lines.map((line) => `${line.join(",")}\n`), { type: "text/csv" })));
}

const brokenIntoLines = (text) => (text.match(/\S.{0,150}(?=\s|$)|\S+/g) ?? []).map(escaped);

// The map, with all that the page says around it: the title, the slice, the needs and the key.
function pictureToSave() {
  const { data, layout } = byId("map");
  const held = [...byId("map-controls").querySelectorAll("select[id^=at-]")].map((each) => `${each.previousSibling.data}: ${each.value}`);
  const needs = byId("needs").hidden ? [] : needsInForce().filter((need) => !need.isFixed).map(wording);
  const subtitle = [byId("subtitle").textContent, ...held].join("; ");
  const notes = [byId("key").firstChild?.data ?? "", needs.length ? `It requires ${needs.join("; ")}.` : ""].flatMap(brokenIntoLines);
  const swatches = [...byId("key").querySelectorAll("span")].map(({ textContent, style }) => ({
    x: [null], y: [null], name: escaped(textContent), mode: "markers", showlegend: true,
    marker: { symbol: "square", size: 14, color: style.backgroundColor, line: { color: "#999", width: 1 } },
  }));
  const notesHeight = 18 * notes.length + 10;
  const foot = notesHeight + 24 * Math.ceil(swatches.length / 2) + 60;
  const colorbar = { title: { text: escaped(drawn.variable.label), side: "right" }, orientation: "v", y: 0.5, yref: "paper", yanchor: "middle" };
  return {
    data: [...data.map((trace) => ({ ...trace, showlegend: false, colorbar: { ...trace.colorbar, ...colorbar } })), ...swatches],
    layout: {
      ...layout, width: 1100, height: 600 + foot, margin: { t: 80, b: foot, l: 80, r: 20 }, showlegend: true,
      title: { text: escaped(`${about.title}: ${drawn.variable.words}`), subtitle: { text: escaped(subtitle) } },
      legend: { orientation: "h", x: 0, y: -55 / 520, yanchor: "top" },
      annotations: [...layout.annotations, {
        text: notes.join("<br>"), align: "left", showarrow: false, xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: notesHeight - foot,
      }],
    },
  };
}

async function savePicture() {
  const picture = pictureToSave();
  saveAs("map.png", await Plotly.toImage(picture, { format: "png", width: picture.layout.width, height: picture.layout.height, scale: 1.5 }));
}
