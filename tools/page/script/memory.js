// Frames and objects as boxes, with an arrow from each reference to what it refers to.
import { drawing, html, svg } from "./dom.js";

/** @param {number} value */
export const number = (value) => (value >= 0x400000 && value % 4 === 0 ? `0x${value.toString(16)}` : String(value));

// An address, of which on MIPS only the end is of interest.
/** @param {number} address */
export const brief = (address) => (address >= 0x400000 ? `…${address.toString(16).slice(-5)}` : String(address));

// A value in a line of text.
/** @param {Value} value @returns {string} */
export function inWords(value) {
  if (value.parts?.[0][0] === "0") return `[${value.parts.map(([, part]) => inWords(part)).join(", ")}]`;
  if (value.parts) return `{${value.parts.map(([name, part]) => `${name} ${inWords(part)}`).join(", ")}}`;
  return value.of ? `→ ${inWords(value.of)}` : `${"to" in value ? "→ " : ""}${value.text}`;
}

/** @param {Value} value @returns {HTMLElement} */
function valueElement(value) {
  if (value.parts) return html("span", { class: "parts" }, value.parts.map(([name, part]) => html("span", {}, html("small", {}, name), valueElement(part))));
  if (value.of) return html("span", { class: "pointer", "data-alias": value.alias }, inWords(value.of));
  return html("span", "to" in value ? { class: "pointer", "data-to": value.to } : { class: "plain", title: value.text }, value.text ?? "");
}

// One row of a box. `before` is anything that stands in front of the name.
/** @param {Variable} variable @param {Child} before */
export function slotElement({ name, value, words }, before = "") {
  return html("div", { class: "slot", "data-words": words?.join(" ") }, before, html("span", { class: name ? "name" : "faint" }, name || "temporary"), valueElement(value));
}

/** @param {string} name @param {Children} rows @param {boolean} isNewest */
export function frameElement(name, rows, isNewest) {
  return html("div", { class: isNewest ? "frame newest" : "frame" }, html("h3", {}, name), rows);
}

/** @param {HeapObject} object */
export function objectElement({ address, label, parts, old, movedTo }, note = "") {
  const rows = movedTo ? [html("div", { class: "slot link", "data-to": movedTo, "data-moved": "" }, `moved to ${brief(movedTo)}`)] : parts.map(([name, value]) => slotElement({ name, value }));
  return html("div", { class: old ? "object old" : "object", "data-address": address }, html("h3", {}, label, html("span", { class: "faint" }, note)), rows);
}

/** @param {string} title @param {Child[]} boxes */
export const pile = (title, boxes, style = "") => html("div", { class: `pile ${style}` }, html("h4", {}, title), boxes);

/** @param {Value} value @returns {number[]} */
const targetsOf = (value) => (value.parts ? value.parts.flatMap(([, part]) => targetsOf(part)) : value.of ? targetsOf(value.of) : [value.to ?? NaN]);

// Objects in chains from the values that first lead to them, each with its own targets to its right.
/** @param {HeapObject[]} objects @param {Value[]} roots */
function chains(objects, roots) {
  const waiting = new Map(objects.map((object) => [object.address, object]));
  /** @param {Value[]} values */
  const take = (values) => values.flatMap(targetsOf).flatMap((address) => waiting.get(address) ?? []).filter((object) => waiting.delete(object.address));
  /** @param {HeapObject} object @returns {HTMLElement} */
  const chain = (object) => html("div", { class: "chain" }, objectElement(object), html("div", { class: "pile heap" }, take(object.parts.map(([, value]) => value)).map(chain)));
  return roots.flatMap((root) => take([root]).map(chain));
}

// The curve from a dot to the near side of a box. To a box that is above or below, it goes round on the right, and to one
// that is behind, round underneath.
/** @param {DOMRect} from @param {DOMRect} to @param {boolean} isForwarding */
function curve(from, to, isForwarding) {
  const x = from.right - (isForwarding ? 0 : 4);
  const y = (from.top + from.bottom) / 2;
  const toY = to.top + 10;
  if (to.left > x + 8) return `M${x} ${y}C${x + 30} ${y} ${to.left - 30} ${toY} ${to.left} ${toY}`;
  if (to.right < x - 60 && to.right < from.left) {
    const [toX, dip] = [to.right - 16, Math.max(y, to.bottom) + 36];
    return `M${x} ${y}C${x + 30} ${dip} ${toX} ${dip} ${toX} ${to.bottom}`;
  }
  const bulge = Math.max(x, to.right) + 18 + Math.min(14, Math.abs(toY - y) / 14);
  return `M${x} ${y}C${bulge} ${y} ${bulge} ${toY} ${to.right} ${toY}`;
}

// Fills a pane with some piles of boxes, and then draws the arrows between them.
/** @param {HTMLElement} body @param {Child[]} piles */
export function showMemory(body, piles) {
  const [memory, arrows] = [html("div", { class: "memory" }, piles), drawing(0, 0)];
  body.replaceChildren(memory);
  // A picture that is a little too wide is shrunk to fit, and a wider one scrolls.
  const fit = (0.98 * body.clientWidth) / memory.offsetWidth;
  if (fit < 1) memory.style.fontSize = `${Math.max(fit, 0.75)}em`;
  const origin = memory.getBoundingClientRect();
  const all = (/** @type {string} */ selector) => /** @type {HTMLElement[]} */ ([...memory.querySelectorAll(selector)]);
  const holds = (/** @type {number} */ address) => (/** @type {HTMLElement} */ slot) => {
    const [from, to] = String(slot.dataset.words).split(" ").map(Number);
    return from <= address && address < to;
  };
  const paths = all("[data-to], [data-alias]").flatMap((source) => {
    const { to, alias, moved } = source.dataset;
    const target = to ? memory.querySelector(`[data-address="${to}"]`) : all("[data-words]").find(holds(Number(alias)));
    const d = target && curve(source.getBoundingClientRect(), target.getBoundingClientRect(), moved !== undefined);
    return d ? [svg("path", { d, class: moved === undefined ? "arrow" : "moved", "marker-end": arrows.arrowhead })] : [];
  });
  arrows.removeAttribute("viewBox");
  arrows.append(svg("g", { transform: `translate(${-origin.left} ${-origin.top})` }, paths));
  memory.append(arrows);
}

// A recording keeps each variable once, and a list of them has their numbers. One row stands for any that are left out.
/** @param {Recording} run @param {VariableList} list @returns {Variable[]} */
export function variablesOf(run, { shown, omitted }) {
  const older = omitted ? [{ name: "…", value: { text: `${omitted} more` } }] : [];
  return [...older, ...shown.map((at) => run.variables[at])];
}

/** @param {Recording} run @param {number} at @returns {Frame} */
export function frameOf(run, at) {
  return { ...run.frames[at], variables: variablesOf(run, run.frames[at].variables) };
}

// A step by phrases records no more than these.
const MOST_FRAMES = 12;

// The frames of a step by phrases, oldest first, and what can be reached from them.
/** @param {Recording} run @param {number} index */
export function phrasePiles(run, index) {
  const [at, , stack, , globalsAt, heapAt] = run.steps[index];
  const { returns, result } = /** @type {Phrase} */ (at);
  /** @type {{ name: string, variables: Variable[] }[]} */
  const frames = stack.map((each) => frameOf(run, each)).reverse();
  if (result) frames.at(-1)?.variables.push({ name: "returns", value: result });
  const globals = variablesOf(run, run.globals[globalsAt]);
  if (globals.length) frames.unshift({ name: "globals", variables: globals });
  const shown = frames.filter((frame) => frame.variables.length || frame.name !== "the program" || frame === frames.at(-1));
  const boxes = shown.map((frame) => frameElement(frame.name, frame.variables.map((variable) => slotElement(variable)), frame === shown.at(-1) && !returns));
  const roots = shown.flatMap((frame) => frame.variables).map((variable) => variable.value);
  const objects = chains(run.heaps[heapAt].map((each) => run.objects[each]), roots);
  return [pile(stack.length < MOST_FRAMES ? "Frames" : "The newest frames", boxes), run.objects.length ? pile("Objects", objects, "heap") : ""];
}
