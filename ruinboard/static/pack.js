// The browser's half of ruinboard/site/packs.py: saves a finished pack, once for each click.

const SAVING_MS = 60000;

export default function ({ data }) {
  const saved = (window.ruinboardPacks ??= new Set());
  if (saved.has(data.mark)) return;
  saved.add(data.mark);
  const bytes = Uint8Array.from(atob(data.content), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: data.type }));
  Object.assign(document.createElement("a"), { href, download: data.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
}
