// The links between panes. Everything shown has a span of the source; what lies within the span in focus is lit.
import { reveal } from "./dom.js";

const groups = new Map();
let listeners = [];
let lit = [];
let chosen = null;

export const within = (inner, outer) => outer[0] <= inner[0] && inner[1] <= outer[1];
const length = (span) => span[1] - span[0];

// The item with the shortest span that holds `span`; of equals, the last.
export function smallestAround(items, span) {
  const shorter = (best, item) => (item.span && within(span, item.span) && (!best || length(item.span) <= length(best.span)) ? item : best);
  return items.reduce(shorter, null);
}

// A pane with nothing inside the focus lights, more faintly, what is closest around it.
function counterparts(items, span) {
  const inside = items.filter((item) => item.span && within(item.span, span) && item.span[0] < span[1]);
  const around = inside.length ? null : smallestAround(items, span);
  if (!around) return [inside, "linked"];
  return [items.filter((item) => item.span && within(item.span, around.span) && within(around.span, item.span)), "near"];
}

function light(span, scrollExcept) {
  for (const element of lit) element.classList.remove("linked", "near");
  lit = [];
  if (!span) return;
  for (const [body, { items, centre }] of groups) {
    const [found, strength] = counterparts(items, span);
    for (const { element } of found) {
      element.classList.add(strength);
      lit.push(element);
    }
    if (scrollExcept !== undefined && body !== scrollExcept && found.length && body.offsetParent) reveal(found[0].element, centre);
  }
}

// Pins the focus on a span, and brings its counterparts into view in every pane but `from`. The listeners hear first, since
// one may unfold its pane to show them.
export function choose(span, from = null, item = null) {
  chosen = span;
  for (const listener of listeners) listener(span, item);
  light(span, from);
}

// A listener also hears of what has been chosen already.
export function onChoice(listener) {
  listeners.push(listener);
  if (chosen) listener(chosen, null);
}

// Forgets the panes that have been made, since the page has new data.
export function forgetLinks() {
  light(null);
  [listeners, chosen] = [[], null];
  for (const body of groups.keys()) if (body.closest("#views, #diagnostics") || !body.isConnected) groups.delete(body);
}

export function relight() {
  light(chosen, null);
}

// Links a pane's items, each `{ element, span }`, in place of any that it had. An item's `focus` is what choosing it chooses.
export function link(body, items, { centre = false, arrows = true } = {}) {
  const isNew = !groups.has(body);
  groups.set(body, { items, centre, cursor: -1 });
  items.forEach((item, index) => item.span && item.element.setAttribute("data-item", index));
  if (!isNew) return;

  const focusOf = (item) => item.focus?.() ?? item.span;
  const indexAt = (event) => event.target.closest("[data-item]")?.getAttribute("data-item");
  const pick = (index) => {
    const group = groups.get(body);
    group.cursor = Number(index);
    choose(focusOf(group.items[index]), body, group.items[index]);
  };
  body.addEventListener("pointerover", (event) => light(indexAt(event) ? focusOf(groups.get(body).items[indexAt(event)]) : chosen));
  body.addEventListener("pointerleave", () => light(chosen));
  body.addEventListener("click", (event) => indexAt(event) && getSelection().isCollapsed && pick(indexAt(event)));
  body.addEventListener("keydown", (event) => {
    const { items, cursor } = groups.get(body);
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !arrows) return;
    event.preventDefault();
    let next = cursor + step;
    while (items[next] && !items[next].span) next += step;
    if (!items[next]) return;
    pick(next);
    reveal(items[next].element, centre);
  });
}
