// The browser's half of ruinboard/site/session/held_clicks.py.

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

function open(holder) {
  const { held } = holder;
  holder.held = undefined;
  held.element.removeAttribute("aria-busy");
  // What was typed has been refused or asked about. The visitor must see that before going on.
  if (holder.refusal !== held.refusal) return;
  holder.typed = false;
  holder.passing = true;
  (held.element.isConnected ? held.element : document.querySelector(held.selector))?.click();
  holder.passing = false;
  if (!held.element.href && held.tries < MOST_TRIES) retryIfCrossed(holder, held);
}

function retryIfCrossed(holder, held) {
  holder.watcher?.disconnect();
  const watcher = new MutationObserver((changes) => {
    const button = document.querySelector(held.selector);
    const failure = button?.closest('[data-testid="stDownloadButton"]').querySelector(FAILURE);
    if (!changes.some(({ addedNodes }) => [...addedNodes].includes(failure))) return;
    watcher.disconnect();
    failure.style.display = "none";
    ask(holder, button, held.tries + 1);
  });
  holder.watcher = watcher;
  watcher.observe(document.body, { childList: true, subtree: true });
  setTimeout(() => watcher.disconnect(), CROSSING_MS);
}

// Finds the element again if the run draws it anew.
function selectorOf(element) {
  const key = [...(element.closest('[class*="st-key-"]')?.classList ?? [])].find((name) => name.startsWith("st-key-"));
  return element.href ? `a[href="${CSS.escape(element.getAttribute("href"))}"]` : `.${CSS.escape(key)} ${DOWNLOAD}`;
}

function hold(holder, event) {
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
  const element = event.target.closest(holder.typed && !opensElsewhere ? `${DOWNLOAD}, ${LINK}` : DOWNLOAD);
  if (!element || holder.passing) return;
  event.preventDefault();
  event.stopPropagation();
  if (document.activeElement.matches("input")) document.activeElement.blur();
  ask(holder, element, 1);
}

function ask(holder, element, tries) {
  holder.held?.element.removeAttribute("aria-busy");
  element.setAttribute("aria-busy", true);
  const held = { element, selector: selectorOf(element), asked: `${Date.now()}`, refusal: holder.refusalSeen, tries };
  holder.held = held;
  setTimeout(() => holder.ask("asked", held.asked), SENDING_MS);
  if (element.href) setTimeout(() => holder.held === held && open(holder), LINK_PATIENCE_MS);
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
  const holder = { refusalSeen: refusal };
  const early = { capture: true };
  addEventListener("input", ({ target }) => (holder.typed ||= target.type === "text"), early);
  for (const press of ["pointerdown", "keydown"]) {
    addEventListener(press, () => (holder.refusalSeen = holder.refusal), early);
  }
  addEventListener("click", (event) => hold(holder, event), early);
  addEventListener("click", closeMenu, early);
  addEventListener("click", ignoreSecondClick, early);
  return holder;
}

export default function ({ data, setStateValue }) {
  const holder = (window.ruinboardHeldClicks ??= listening(data.refusal));
  Object.assign(holder, { ask: setStateValue, refusal: data.refusal });
  if (holder.held && holder.held.asked === data.answered) open(holder);
}
