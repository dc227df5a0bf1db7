// Frames and objects as boxes, with an arrow from each reference to what it refers to.
import { drawing, html, svg } from "./dom.js";

export const number = (value) => (value >= 0x400000 && value % 4 === 0 ? `0x${value.toString(16)}` : String(value));

// An address, of which on MIPS only the end is of interest.
export const brief = (address) => (address >= 0x400000 ? `…${address.toString(16).slice(-5)}` : String(address));

// A value in a line of text.
export function inWords(value) {
  if (value.parts?.[0][0] === "0") return `[${value.parts.map(([, part]) => inWords(part)).join(", ")}]`;
  if (value.parts) return `{${value.parts.map(([name, part]) => `${name} ${inWords(part)}`).join(", ")}}`;
  return value.of ? `→ ${inWords(value.of)}` : `${"to" in value ? "→ " : ""}${value.text}`;
}

function valueElement(value) {
  if (value.parts) return html("span", { class: "parts" }, value.parts.map(([name, part]) => html("span", {}, html("small", {}, name), valueElement(part))));
  if (value.of) return html("span", { class: "pointer", "data-alias": value.alias }, inWords(value.of));
  return html("span", "to" in value ? { class: "pointer", "data-to": value.to } : { class: "plain", title: value.text }, value.text);
}

// One row of a box. `before` is anything that stands in front of the name.
export function slotElement({ name, value, words }, before = "") {
  return html("div", { class: "slot", "data-words": words?.join(" ") }, before, html("span", { class: name ? "name" : "faint" }, name || "temporary"), valueElement(value));
}

export function frameElement(name, rows, isNewest) {
  return html("div", { class: isNewest ? "frame newest" : "frame" }, html("h3", {}, name), rows);
}

export function objectElement({ address, label, parts, old, movedTo }, note = "") {
  const rows = movedTo ? [html("div", { class: "slot link", "data-to": movedTo, "data-moved": "" }, `moved to ${brief(movedTo)}`)] : parts.map(([name, value]) => slotElement({ name, value }));
  return html("div", { class: old ? "object old" : "object", "data-address": address }, html("h3", {}, label, html("span", { class: "faint" }, note)), rows);
}

export const pile = (title, boxes, style = "") => html("div", { class: `pile ${style}` }, html("h4", {}, title), boxes);

const targetsOf = (value) => (value.parts ? value.parts.flatMap(([, part]) => targetsOf(part)) : value.of ? targetsOf(value.of) : [value.to]);

// Objects in chains from the values that first lead to them, each with its own targets to its right.
export function chains(objects, roots) {
  const waiting = new Map(objects.map((object) => [object.address, object]));
  const take = (values) => values.flatMap(targetsOf).map((address) => waiting.get(address)).filter((object) => object && waiting.delete(object.address));
  const chain = (object) => html("div", { class: "chain" }, objectElement(object), html("div", { class: "pile heap" }, take(object.parts.map(([, value]) => value)).map(chain)));
  return roots.flatMap((root) => take([root]).map(chain));
}

// The curve from a dot to the near side of a box. To a box that is above or below, it goes round on the right, and to one
// that is behind, round underneath.
function curve(from, to, isForwarding) {
  const [x, y] = [from.right - (isForwarding ? 0 : 4), (from.top + from.bottom) / 2];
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
export function showMemory(body, piles) {
  const [memory, arrows] = [html("div", { class: "memory" }, piles), drawing(0, 0)];
  body.replaceChildren(memory);
  // A picture that is a little too wide is shrunk to fit, and a wider one scrolls.
  const fit = (0.98 * body.clientWidth) / memory.offsetWidth;
  if (fit < 1) memory.style.fontSize = `${Math.max(fit, 0.75)}em`;
  const origin = memory.getBoundingClientRect();
  const holds = (address) => (slot) => {
    const [from, to] = slot.dataset.words.split(" ").map(Number);
    return from <= address && address < to;
  };
  const paths = [...memory.querySelectorAll("[data-to], [data-alias]")].flatMap((source) => {
    const { to, alias, moved } = source.dataset;
    const target = to ? memory.querySelector(`[data-address="${to}"]`) : [...memory.querySelectorAll("[data-words]")].find(holds(Number(alias)));
    const d = target && curve(source.getBoundingClientRect(), target.getBoundingClientRect(), moved !== undefined);
    return d ? [svg("path", { d, class: moved === undefined ? "arrow" : "moved", "marker-end": arrows.arrowhead })] : [];
  });
  arrows.removeAttribute("viewBox");
  arrows.append(svg("g", { transform: `translate(${-origin.left} ${-origin.top})` }, paths));
  memory.append(arrows);
}

// A recording keeps each variable once, and a list of them has their numbers. One row stands for any that are left out.
export function variablesOf(run, { shown, omitted }) {
  const older = omitted ? [{ name: "…", value: { text: `${omitted} more` } }] : [];
  return [...older, ...shown.map((at) => run.variables[at])];
}

export function frameOf(run, at) {
  return { ...run.frames[at], variables: variablesOf(run, run.frames[at].variables) };
}
