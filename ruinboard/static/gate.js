// The browser's half of ruinboard/site/session/gate.py.

const DOWNLOAD = '[data-testid="stDownloadButton"] button';
const LINK = 'a[data-testid$="NavLink"], a[data-testid="stTopNavDropdownLink"], a[data-testid="stPageLink-NavLink"]';
// A box that loses the focus sends its text within a moment; the request for a run must not overtake it.
const SENDING_MS = 50;
// The server has the text long before this, even if the page that is being left is slow to draw.
const LINK_PATIENCE_MS = 3000;
// Each run withdraws the downloads of the run before, so a click that crosses with one fails at once.
const FAILURE = '[data-testid="stDownloadButtonError"]';
const CROSSING_MS = 15000;
const MOST_TRIES = 3;
const SIDEBAR = '[data-testid="stSidebar"]';
const PHONE_PX = 768;
const REPEATABLE = ".st-key-history, .st-key-steps";

function open(gate) {
  const { held } = gate;
  gate.held = undefined;
  held.element.removeAttribute("aria-busy");
  // What was typed has been refused or asked about. The visitor must see that before going on.
  if (gate.refusal !== held.refusal) return;
  gate.typed = false;
  gate.passing = true;
  (held.element.isConnected ? held.element : document.querySelector(held.selector))?.click();
  gate.passing = false;
  if (!held.element.href && held.tries < MOST_TRIES) retryIfCrossed(gate, held);
}

function retryIfCrossed(gate, held) {
  gate.watcher?.disconnect();
  const watcher = new MutationObserver((changes) => {
    const button = document.querySelector(held.selector);
    const failure = button?.closest('[data-testid="stDownloadButton"]').querySelector(FAILURE);
    if (!changes.some(({ addedNodes }) => [...addedNodes].includes(failure))) return;
    watcher.disconnect();
    failure.style.display = "none";
    ask(gate, button, held.tries + 1);
  });
  gate.watcher = watcher;
  watcher.observe(document.body, { childList: true, subtree: true });
  setTimeout(() => watcher.disconnect(), CROSSING_MS);
}

// Finds the element again if the run draws it anew.
function selectorOf(element) {
  const key = [...(element.closest('[class*="st-key-"]')?.classList ?? [])].find((name) => name.startsWith("st-key-"));
  return element.href ? `a[href="${CSS.escape(element.getAttribute("href"))}"]` : `.${CSS.escape(key)} ${DOWNLOAD}`;
}

function hold(gate, event) {
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
  const element = event.target.closest(gate.typed && !opensElsewhere ? `${DOWNLOAD}, ${LINK}` : DOWNLOAD);
  if (!element || gate.passing) return;
  event.preventDefault();
  event.stopPropagation();
  if (document.activeElement.matches("input")) document.activeElement.blur();
  ask(gate, element, 1);
}

function ask(gate, element, tries) {
  gate.held?.element.removeAttribute("aria-busy");
  element.setAttribute("aria-busy", true);
  const held = { element, selector: selectorOf(element), asked: `${Date.now()}`, refusal: gate.refusalSeen, tries };
  gate.held = held;
  setTimeout(() => gate.ask("asked", held.asked), SENDING_MS);
  if (element.href) setTimeout(() => gate.held === held && open(gate), LINK_PATIENCE_MS);
}

// On a phone the menu is in the sidebar, which would go on covering the page that was chosen.
function closeMenu({ target }) {
  if (innerWidth > PHONE_PX || !target.closest(LINK)?.closest(SIDEBAR)) return;
  const close = `${SIDEBAR}[data-collapsed="false"] [data-testid="stSidebarCollapseButton"] button`;
  setTimeout(() => document.querySelector(close)?.click(), SENDING_MS);
}

// The first click may remove a row, and the second would land on the one that moves up in its place.
function ignoreSecondClick(event) {
  if (event.detail < 2 || !event.target.closest(".stButton") || event.target.closest(REPEATABLE)) return;
  event.stopPropagation();
}

function listening(refusal) {
  const gate = { refusalSeen: refusal };
  const early = { capture: true };
  addEventListener("input", ({ target }) => (gate.typed ||= target.type === "text"), early);
  for (const press of ["pointerdown", "keydown"]) {
    addEventListener(press, () => (gate.refusalSeen = gate.refusal), early);
  }
  addEventListener("click", (event) => hold(gate, event), early);
  addEventListener("click", closeMenu, early);
  addEventListener("click", ignoreSecondClick, early);
  return gate;
}

export default function ({ data, setStateValue }) {
  const gate = (window.ruinboardGate ??= listening(data.refusal));
  Object.assign(gate, { ask: setStateValue, refusal: data.refusal });
  if (gate.held && gate.held.asked === data.answered) open(gate);
}
