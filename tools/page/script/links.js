// The links between panes. Everything shown has a span of the source; what lies within the span in focus is lit.
import { reveal } from "./dom.js";

/** @typedef {(span: Span | null, item: Item | null) => void} ChoiceListener */

/** By each pane's body. @type {Map<HTMLElement, { items: Item[], centre: boolean, cursor: number }>} */
const groups = new Map();
/** @type {ChoiceListener[]} */
let listeners = [];
/** @type {Element[]} */
let lit = [];
/** @type {Span | null} */
let chosen = null;

// An editor has no items. It is told what to light, and whether to scroll there.
export const lighting = { inEditor: /** @type {(span: Span | null, scrolls: boolean) => void} */ (() => {}) };

/** @param {Span} inner @param {Span} outer */
export const within = (inner, outer) => outer[0] <= inner[0] && inner[1] <= outer[1];

/** The item with the shortest span that holds `span`; of equals, the last. @template {{ span: Span | null }} T @param {T[]} items @param {Span} span */
export function smallestAround(items, span) {
  let best = null;
  let least = Infinity;
  for (const item of items) {
    if (!item.span || !within(span, item.span) || item.span[1] - item.span[0] > least) continue;
    best = item;
    least = item.span[1] - item.span[0];
  }
  return best;
}

/** A pane with nothing inside the focus lights, more faintly, what is closest around it. @param {Item[]} items @param {Span} span */
function counterparts(items, span) {
  const inside = items.filter((item) => item.span && within(item.span, span) && item.span[0] < span[1]);
  const around = inside.length ? null : smallestAround(items, span)?.span;
  if (!around) return { found: inside, strength: "linked" };
  return { found: items.filter((item) => item.span && within(item.span, around) && within(around, item.span)), strength: "near" };
}

/** @param {Span | null} span @param {HTMLElement | null} [scrollExcept] If it is given, every other pane scrolls */
function light(span, scrollExcept) {
  for (const element of lit) element.classList.remove("linked", "near");
  lit = [];
  lighting.inEditor(span, Boolean(scrollExcept) && !scrollExcept?.closest("#source"));
  if (!span) return;
  for (const [body, { items, centre }] of groups) {
    const { found, strength } = counterparts(items, span);
    for (const { element } of found) {
      element.classList.add(strength);
      lit.push(element);
    }
    if (scrollExcept !== undefined && body !== scrollExcept && found.length && body.offsetParent) reveal(found[0].element, centre);
  }
}

/** Lights a span while it is pointed at. @param {Span | null} span */
export function point(span) {
  light(span ?? chosen);
}

/**
 * Pins the focus on a span, and brings its counterparts into view in every pane but `from`. The listeners hear first, since
 * one may unfold its pane to show them.
 * @param {Span | null} span @param {HTMLElement | null} from @param {Item | null} item
 */
export function choose(span, from = null, item = null) {
  chosen = span;
  for (const listener of listeners) listener(span, item);
  light(span, from);
}

/** A listener also hears of what has been chosen already. @param {ChoiceListener} listener */
export function onChoice(listener) {
  listeners.push(listener);
  if (chosen) listener(chosen, null);
}

// Forgets the panes that have been made, since the page has new data.
export function forgetLinks() {
  light(null);
  listeners = [];
  chosen = null;
  groups.clear();
}

export function relight() {
  light(chosen, null);
}

/** Links a pane's items, in place of any that it had. @param {HTMLElement} body @param {Item[]} items */
export function link(body, items, { centre = false, arrows = true } = {}) {
  const known = groups.get(body);
  const group = Object.assign(known ?? {}, { items, centre, cursor: -1 });
  groups.set(body, group);
  items.forEach((item, index) => item.span && item.element.setAttribute("data-item", String(index)));
  if (known) return;

  /** @param {Item} item */
  const focusOf = (item) => item.focus?.() ?? item.span;
  /** @param {Event} event */
  const indexAt = (event) => Number(/** @type {Element} */ (event.target).closest("[data-item]")?.getAttribute("data-item") ?? -1);
  /** @param {number} index */
  function pick(index) {
    group.cursor = index;
    choose(focusOf(group.items[index]), body, group.items[index]);
  }
  body.addEventListener("pointerover", (event) => point(indexAt(event) < 0 ? null : focusOf(group.items[indexAt(event)])));
  body.addEventListener("pointerleave", () => point(null));
  body.addEventListener("click", (event) => indexAt(event) >= 0 && getSelection()?.isCollapsed && pick(indexAt(event)));
  body.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !arrows) return;
    event.preventDefault();
    let next = group.cursor + step;
    while (group.items[next] && !group.items[next].span) next += step;
    if (!group.items[next]) return;
    pick(next);
    reveal(group.items[next].element, centre);
  });
}
