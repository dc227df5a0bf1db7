// The user's work, kept in the browser. Each piece has a key of its own, so two tabs never write over each other's.

// Two playgrounds on one server keep their work apart. The 1 is the version of the format.
const PREFIX = `hourglass 1 ${location.pathname.replace(/index\.html$/, "")} `;

/** A browser may refuse all storage. @template T @param {() => T} use @returns {T | null} */
function ifAllowed(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

/** @param {string | null} json @returns {Work | null} */
const parsed = (json) => ifAllowed(() => {
  const work = JSON.parse(json ?? "");
  return typeof work.files[0].text === "string" ? work : null;
});

/** Work that the browser would not keep, which lasts until the page is closed. @type {Map<string, Work>} */
const unkept = new Map();

/** Work that this tab has changed. It stays the same object, by which the editor finds its undo history. @type {Map<string, Work>} */
const changedHere = new Map();

export const isChangedHere = (/** @type {Work} */ work) => changedHere.get(work.id ?? "") === work;

/** @param {Work} stored */
function asOpenedHere(stored) {
  const own = changedHere.get(stored.id ?? "");
  return own && own.keptAt === stored.keptAt ? own : stored;
}

export const hasUnkeptWork = () => unkept.size > 0;

/** All of it, the latest first. */
export function keptWorks() {
  const keys = ifAllowed(() => Object.keys(localStorage)) ?? [];
  const stored = keys.filter((key) => key.startsWith(`${PREFIX}work `)).flatMap((key) => parsed(localStorage.getItem(key)) ?? []);
  const all = [...stored.filter((work) => !unkept.has(work.id ?? "")).map(asOpenedHere), ...unkept.values()];
  return all.sort((one, other) => (other.keptAt ?? 0) - (one.keptAt ?? 0));
}

/** Says whether the browser has kept it. @param {Work} work */
export function keep(work) {
  work.id ??= `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
  work.keptAt = Date.now();
  delete work.example;
  changedHere.set(work.id, work);
  const isKept = ifAllowed(() => localStorage.setItem(`${PREFIX}work ${work.id}`, JSON.stringify(work))) !== null;
  if (isKept) unkept.delete(work.id);
  else unkept.set(work.id, work);
  return isKept;
}

/** @param {Work} work */
export function discard(work) {
  ifAllowed(() => localStorage.removeItem(`${PREFIX}work ${work.id}`));
  unkept.delete(work.id ?? "");
  delete work.id;
}

/** Notes what to open after a reload of this tab, and in a new tab. @param {Work} work */
export function noteCurrent(work) {
  const name = work.id ?? work.example;
  if (!name) return;
  ifAllowed(() => sessionStorage.setItem(`${PREFIX}current`, name));
  ifAllowed(() => localStorage.setItem(`${PREFIX}current`, name));
}

/** The id of some work, or the name of an example. */
export const lastCurrent = () => ifAllowed(() => sessionStorage.getItem(`${PREFIX}current`) ?? localStorage.getItem(`${PREFIX}current`));

/** @param {(id: string, work: Work | null) => void} listener Is told of work that another tab has changed or deleted */
export function onOtherTabs(listener) {
  const start = `${PREFIX}work `;
  window.addEventListener("storage", ({ key, newValue }) => key?.startsWith(start) && listener(key.slice(start.length), parsed(newValue)));
}
