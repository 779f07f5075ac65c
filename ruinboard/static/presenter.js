// The browser's half of ruinboard/site/presenter.py: keys, the full screen, and charts that fit it.

// A clicker sends either the arrows or the page keys.
const MOVES = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const LEAST_PLOT_REM = 10;
// Presses that follow each other this closely count on from the last, whatever the page has drawn meanwhile.
const HURRY_MS = 1500;

function send(show, step) {
  Object.assign(show, { wanted: step, sentAt: Date.now() });
  show.tell("asked", { step, at: show.sentAt });
}

function onKey(show, event) {
  if (!show.on || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape") return send(show, "leave");
  const move = MOVES[event.key];
  // Whoever has tabbed to a slider or is typing in a box keeps the arrows.
  if (!move || (event.key.startsWith("Arrow") && event.target.closest("input, [role=slider]"))) return;
  event.preventDefault();
  event.stopPropagation();
  document.activeElement?.blur();
  const from = Date.now() - show.sentAt < HURRY_MS && Number.isInteger(show.wanted) ? show.wanted : show.step;
  send(show, from === null ? 0 : Math.min(Math.max(from + move, 0), show.steps - 1));
}

// Or the clicker's next press would move the slider that was last used.
function letGo(show) {
  if (show.on) setTimeout(() => document.activeElement?.closest(".st-key-presenter") && document.activeElement.blur());
}

function fit(show) {
  const plot = document.querySelector(".stMain .chart .plot");
  const sliders = document.querySelector(".st-key-presenter");
  if (!show.on || !plot || !sliders) return;
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const table = document.querySelector(".stMain .facts")?.parentElement.getBoundingClientRect().bottom ?? 0;
  const drawn = plot.getBoundingClientRect();
  const below = sliders.getBoundingClientRect().bottom - Math.max(drawn.bottom, table);
  const above = drawn.top + document.querySelector(".stMain").scrollTop;
  const height = Math.max(LEAST_PLOT_REM * rem, Math.floor(innerHeight - above - below - rem / 2));
  if (Math.abs(height - drawn.height) > 2) document.documentElement.style.setProperty("--presented", `${height}px`);
}

function listening() {
  const show = { sentAt: 0 };
  const early = { capture: true };
  addEventListener("keydown", (event) => onKey(show, event), early);
  addEventListener("keyup", ({ key }) => key === "Enter" && document.activeElement.matches("input") && letGo(show));
  addEventListener("pointerup", ({ target }) => target.matches("input[type=text]") || letGo(show), early);
  addEventListener("click", ({ target }) => {
    // A browser gives the full screen only to a click, and may refuse even that.
    if (target.closest(".st-key-present button")) document.documentElement.requestFullscreen?.().catch(() => {});
    if (target.closest('[class*="st-key-step_"]')) show.sentAt = 0;
  });
  // On the full screen, the browser keeps Escape to itself.
  addEventListener("fullscreenchange", () => show.on && !document.fullscreenElement && send(show, "leave"));
  addEventListener("resize", () => fit(show));
  show.watcher = new ResizeObserver(() => requestAnimationFrame(() => fit(show)));
  return show;
}

export default function ({ data, setStateValue }) {
  const show = (window.ruinboardPresenter ??= listening());
  const left = show.on && !data.on;
  Object.assign(show, data, { tell: setStateValue });
  if (left && document.fullscreenElement) document.exitFullscreen();
  show.watcher.disconnect();
  if (data.on) show.watcher.observe(document.querySelector('[data-testid="stMainBlockContainer"]'));
}
