// Draws the JSON of ruinboard/charts/plotly_json.py. Plotly.react updates in place, so a chart never goes blank.

const DASHES = { solid: "", dash: "7 4", dot: "2 3", dashdot: "7 3 2 3", longdash: "12 4" };
const BASE_FONT = 14;
const NARROW_PX = 420;
const UNPAINTED_MS = 500;
const PIXEL_SIZES = ["size", "width", "l", "r", "t", "b", "xshift", "yshift", "ax", "ay", "ticklabelstandoff"];

function loadPlotly(address) {
  window.plotlyLoading ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: address, onload: resolve });
    script.onerror = () => {
      window.plotlyLoading = undefined;
      reject(new Error("The chart library could not be loaded. Reload the page."));
    };
    document.head.append(script);
  });
  return window.plotlyLoading;
}

function isDark(style) {
  const [red, green, blue] = style.color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384;
}

// A copy with palette names replaced by colours, and sizes grown with the font.
function themed(value, palette, zoom, key = "") {
  if (Array.isArray(value)) {
    return typeof value[0] === "object" ? value.map((item) => themed(item, palette, zoom)) : value;
  }
  if (value && typeof value === "object") {
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, themed(item, palette, zoom, name)]));
  }
  if (key.endsWith("color")) return palette[value] ?? value;
  // A width below 1 is a bar's share of its row.
  return PIXEL_SIZES.includes(key) && Math.abs(value) >= 1 ? value * zoom : value;
}

function legendEntry([name, kind, colour, dash], palette) {
  const paint = palette[colour];
  const dot = `<circle cx="13" cy="7" r="4" fill="${paint}"/>`;
  const box = (opacity) => `<rect x="3" y="1" width="20" height="12" fill="${paint}" opacity="${opacity}"/>`;
  const width = kind === "paths" ? 1.5 : 3;
  const line = `<path d="M0 7H26" stroke="${paint}" stroke-width="${width}" stroke-dasharray="${DASHES[dash]}"/>`;
  const swatches = {
    simulation: `${dot}<path d="M13 0V14" stroke="${paint}" stroke-width="1.5"/>`,
    points: dot,
    band: box(0.25),
    bars: box(0.55),
    ranking: box(1),
  };
  const entry = document.createElement("li");
  entry.innerHTML = `<svg viewBox="0 0 26 14" aria-hidden="true">${swatches[kind] ?? line}</svg>`;
  entry.append(name);
  return entry;
}

// Drops every other tick until the labels of the x axis fit side by side.
function thinTicks(axis, room, size) {
  const widest = Math.max(...axis.ticktext.map((text) => text.length)) * size * 0.5 + size;
  const [low, high] = axis.range;
  const places = axis.tickvals.map((value) => (axis.type === "log" ? Math.log10(value) : value));
  const gap = ((places.at(-1) - places[0]) / (places.length - 1) / (high - low)) * room;
  const stride = Math.ceil(widest / gap) || 1;
  for (const part of ["tickvals", "ticktext"]) axis[part] = axis[part].filter((_, index) => index % stride === 0);
}

function download(name, csv) {
  const href = URL.createObjectURL(new Blob(["\ufeff", csv], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

function draw(figure) {
  const plot = figure.querySelector(".plot");
  if (!figure.chart || !window.Plotly || !plot.clientWidth) return;
  const { switched } = figure;
  const chart = { ...figure.chart, ...figure.wide };
  const style = getComputedStyle(figure);
  const palette = chart.palettes[isDark(style) ? "dark" : "light"];
  const size = parseFloat(style.fontSize);
  const chosen = chart.layouts[switched ? chart.layouts.length - 1 : 0];

  figure.querySelector(".title").textContent = chart.title;
  // A narrow plot has no clear place for the name of a level, so the legend gives it.
  const levels = plot.clientWidth < NARROW_PX ? chart.levels : [];
  const legend = [...chart.legend, ...levels];
  figure.querySelector(".legend").replaceChildren(...legend.map((entry) => legendEntry(entry, palette)));
  plot.setAttribute("aria-label", chart.alt);
  const log = figure.querySelector(".log");
  log.hidden = chart.layouts.length < 2;
  log.setAttribute("aria-pressed", chosen.yaxis.type === "log");
  log.onclick = () => draw(Object.assign(figure, { switched: !switched }));
  const csv = figure.querySelector(".csv");
  csv.hidden = false;
  csv.onclick = () => download(chart.file, chart.csv);

  const layout = {
    ...themed(chosen, palette, size / BASE_FONT),
    width: plot.clientWidth,
    height: plot.clientHeight,
    font: { family: style.fontFamily, size, color: palette.ink },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
  };
  if (levels.length) {
    const kept = layout.annotations.filter(({ name }) => name !== "level");
    layout.annotations = kept.map((label) => ({ bgcolor: palette.paper, ...label }));
  }
  thinTicks(layout.xaxis, layout.width - layout.margin.l - layout.margin.r, size);
  window.Plotly.react(plot, themed(chart.traces, palette, size / BASE_FONT), layout, { displayModeBar: false });
  figure.dataset.drawn = Number(figure.dataset.drawn ?? 0) + 1;
  figure.style.setProperty("--ink", palette.ink);
  figure.style.setProperty("--paper", palette.paper);
  placeMarker(figure);
}

// After the next paint, so that the words do not wait for the picture. A hidden tab paints nothing, hence the timer.
function drawSoon(figure) {
  if (figure.dataset.due) return;
  figure.dataset.due = "soon";
  const now = () => {
    if (!figure.dataset.due) return;
    delete figure.dataset.due;
    if (figure.resizing) draw(figure);
  };
  requestAnimationFrame(() => setTimeout(now));
  setTimeout(now, UNPAINTED_MS);
}

// How far along an axis a value lies, from 0 to 1.
function share(axis, value) {
  const [low, high] = axis.range;
  return ((axis.type === "log" ? Math.log10(value) : value) - low) / (high - low);
}

// A marker that follows the capital handle lies over the plot, since redrawing that would take too long.
function placeMarker(figure) {
  const { marker } = figure;
  const plot = figure.querySelector(".plot");
  const shown = figure.querySelector(".marker");
  const { data, layout } = plot;
  const own = (items) => items.findIndex(({ name }) => name === figure.chart.follows);
  const parts = [
    plot.querySelectorAll(".scatterlayer .trace")[own(data)],
    plot.querySelector(`.annotation[data-index="${own(layout.annotations ?? [])}"]`),
    plot.querySelector(`.shapelayer [data-index="${own(layout.shapes ?? [])}"]`),
  ];
  plot.querySelectorAll(".replaced").forEach((part) => part.classList.remove("replaced"));
  shown.hidden = !marker;
  if (!marker) return;
  parts.forEach((part) => part?.classList.add("replaced"));
  const [label, x, y] = marker;
  const { l, r, t, b } = layout.margin;
  const within = (value) => Math.min(Math.max(value, 0), 1);
  const across = within(share(layout.xaxis, x));
  const up = y === null ? 1 : within(share(layout.yaxis, y));
  const height = layout.height - t - b;
  shown.firstChild.textContent = y !== null && share(layout.yaxis, y) > 1 ? `${label} ↑` : label;
  shown.className = `marker ${y === null ? "upright" : "point"}`;
  // The curve falls, so a label on the left is clear of it only underneath.
  shown.classList.toggle("leftward", across > 0.8);
  shown.classList.toggle("under", across > 0.8 && y !== null && up > 0.15);
  shown.style.height = y === null ? `${height}px` : 0;
  shown.style.translate = `${l + across * (layout.width - l - r)}px ${t + (1 - up) * height}px`;
}

// With no markers, the handle has been let go. `wide` is the chart for a handle that has left this one.
function follow(figure, markers, wide) {
  const { layout } = figure.querySelector(".plot");
  const marker = markers?.[figure.chart?.follows];
  if (!layout || (!marker && !figure.marker)) return;
  figure.marker = marker;
  figure.dataset.follows = marker ? figure.chart.follows : "";
  const hasLeft = () => share(layout.xaxis, marker[1]) > 1 || (marker[2] !== null && share(layout.yaxis, marker[2]) < 0);
  const wanted = marker && figure.chart.follows === "ruin" && (figure.wide || hasLeft()) ? wide : undefined;
  if (wanted === figure.wide) return placeMarker(figure);
  figure.wide = wanted;
  drawSoon(figure);
  placeMarker(figure);
}

export default function ({ data, parentElement }) {
  const figure = parentElement.querySelector("figure");
  const plot = figure.querySelector(".plot");
  figure.follow = (markers, wide) => follow(figure, markers, wide);
  figure.style.setProperty("--height", `${data.height}px`);
  // While the next chart is worked out, the last one stays, dimmed.
  figure.setAttribute("aria-busy", !data.chart);

  const look = `${getComputedStyle(figure).color} ${data.chart}`;
  if (data.chart && look !== figure.look) {
    Object.assign(figure, { look, chart: JSON.parse(data.chart) });
    loadPlotly(data.library).then(
      () => drawSoon(figure),
      (error) => (figure.querySelector(".title").textContent = error.message),
    );
  }
  if (!figure.resizing) {
    figure.resizing = new ResizeObserver(() => {
      if (plot.layout?.width !== plot.clientWidth || plot.layout?.height !== plot.clientHeight) draw(figure);
    });
    figure.resizing.observe(plot);
  }
  return () => {
    figure.resizing?.disconnect();
    Object.assign(figure, { resizing: undefined, look: undefined });
    window.Plotly?.purge(plot);
  };
}
