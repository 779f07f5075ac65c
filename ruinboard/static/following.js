// Follows the capital handle with the frames of ruinboard/content/following.py. It words and computes nothing.
// React owns the page's elements, so a copy stands in for each until the server has drawn the new capital.

const SLIDER = ".st-key-slider-capital .stSlider";
const HANDLE = `${SLIDER} input[type=range]`;
const ANSWER = ".stMain .st-key-answer";
// If the server has not caught up by then, the page's own words are the safer ones.
const PATIENCE_MS = 20_000;

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const position = () => Number(document.querySelector(HANDLE)?.value);
const isSame = (one, other) => Math.abs(one - other) <= 1e-9 * Math.abs(other);

function standIn(original) {
  if (original.previousElementSibling?.matches(".stand-in")) return original.previousElementSibling;
  const copy = original.cloneNode(true);
  copy.classList.add("stand-in");
  original.before(copy);
  return copy;
}

function write(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

function showAnswer([sentence, verdict, status, scope]) {
  const answer = document.querySelector(ANSWER);
  const original = answer?.querySelector(":scope > :not(.stand-in)");
  if (!original) return;
  const bold = Object.assign(document.createElement("strong"), { textContent: verdict });
  const marker = Object.assign(document.createElement("span"), { className: `status ${status}` });
  standIn(original).querySelector("p").replaceChildren(`${sentence} `, bold, marker);
  const caption = answer.parentElement.nextElementSibling?.querySelector("[data-testid=stCaptionContainer]:not(.stand-in)");
  if (scope && caption) write(standIn(caption).querySelector("p"), scope);
}

function showFigures(figures) {
  const originals = all(".stMain .st-key-figures [data-testid=stMetric]:not(.stand-in)");
  if (originals.length !== figures.length) return;
  originals.forEach((original, index) => {
    const copy = standIn(original);
    ["stMetricLabel", "stMetricValue", "stMetricDeltaDescription"].forEach((part, at) =>
      write(copy.querySelector(`[data-testid=${part}] p`), figures[index][at] || "\u00a0"),
    );
  });
}

function clear() {
  all(".stand-in").forEach((copy) => copy.remove());
  all(".stMain .chart").forEach((chart) => chart.follow?.());
  delete document.body.dataset.following;
}

function show({ frames, value }) {
  if (!frames) return clear();
  const { texts, stops, wide } = frames;
  const [, answer, figures, markers] = stops.findLast(([capital]) => capital <= value * (1 + 1e-9)) ?? stops[0];
  const spelled = (places) => places.map((place) => texts[place]);
  document.body.dataset.following ??= "";
  showAnswer(spelled(answer));
  showFigures(figures.map(spelled));
  all(".stMain .chart").forEach((chart) => chart.follow?.(markers, wide));
}

function end(hand) {
  hand.watcher.disconnect();
  clearTimeout(hand.timer);
  Object.assign(hand, { held: false, value: undefined });
  clear();
}

function onMove(hand) {
  const value = position();
  if (value === (hand.value ?? hand.from)) return;
  if (!hand.held) return end(hand); // Not the hand's doing: a number was typed, or a scenario loaded.
  show(Object.assign(hand, { value }));
}

function take(hand, { target, key }) {
  if (!target.closest?.(SLIDER) || key === "Tab") return;
  clearTimeout(hand.timer);
  Object.assign(hand, { held: true, from: position() });
  hand.watcher.observe(document.querySelector(HANDLE), { attributeFilter: ["aria-valuetext"] });
}

function letGo(hand) {
  if (!hand.held) return;
  onMove(hand);
  hand.held = false;
  if (hand.value === undefined || isSame(hand.value, hand.capital)) end(hand);
  else hand.timer = setTimeout(() => end(hand), PATIENCE_MS);
}

function listening() {
  const hand = {};
  hand.watcher = new MutationObserver(() => onMove(hand));
  for (const name of ["pointerdown", "keydown"]) addEventListener(name, (event) => take(hand, event), true);
  // After React, which may still owe the handle its last move.
  for (const name of ["pointerup", "pointercancel", "keyup"]) {
    addEventListener(name, () => hand.held && setTimeout(() => letGo(hand)), true);
  }
  return hand;
}

export default function ({ data }) {
  const hand = (window.ruinboardHand ??= listening());
  if (data.frames !== hand.sent) Object.assign(hand, { sent: data.frames, frames: JSON.parse(data.frames) });
  hand.capital = data.capital;
  if (hand.value === undefined) return;
  if (!hand.held && isSame(hand.value, data.capital)) end(hand);
  else show(hand);
}
