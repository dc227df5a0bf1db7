// The interference graph: an edge joins two values that are live at once, and a colour is a register.
import { CHARACTER, drawing, svg } from "./dom.js";
import { prose } from "./panes.js";

const MOST_RANGES = 24;

// Each turn of the golden angle is far from those before it.
/** @param {string} home @param {string[]} homes */
export const colourOf = (home, homes) => `--hue: ${(210 + homes.indexOf(home) * 137.5) % 360}deg`;

// The values stand in a ring, in the order of their births. Pointing at one also picks out its bar in `flow`.
/** @param {LiveRange[]} ranges @param {Element} flow */
export function drawInterference(ranges, flow) {
  const homes = [...new Set(ranges.map((range) => range.home))].sort();
  const competing = ranges.filter((range) => range.neighbours.length && !range.home.startsWith("slot"));
  const ring = competing.toSorted((one, other) => other.neighbours.length - one.neighbours.length).slice(0, MOST_RANGES).sort((one, other) => one.live_after[0] - other.live_after[0]);
  if (!ring.length) return [prose("No two values want a register at the same time.")];

  const radius = Math.max(110, 9.5 * ring.length);
  const nodes = ring.map((range, index) => {
    const [angle, width] = [2 * Math.PI * index / ring.length, Math.max(range.name.length, range.home.length) * CHARACTER + 10];
    return { range, width, x: radius * Math.sin(angle), y: -1.25 * radius * Math.cos(angle), element: svg("g") };
  });
  /** @param {typeof nodes[0]} one @param {typeof nodes[0]} other */
  const meet = (one, other) => one.range.neighbours.some((index) => ranges[index] === other.range);
  const edges = nodes.flatMap((one, at) => nodes.slice(at + 1).filter((other) => meet(one, other)).map((other) => ({ ends: [one, other], element: svg("path", { d: `M${one.x} ${one.y}Q${(one.x + other.x) / 4} ${(one.y + other.y) / 4} ${other.x} ${other.y}` }) })));
  /** @param {typeof nodes[0] | undefined} node */
  function pickOut(node = undefined) {
    const near = nodes.filter((other) => !node || other === node || meet(node, other));
    for (const other of nodes) other.element.classList.toggle("dim", !near.includes(other));
    for (const { ends, element } of edges) element.classList.toggle("dim", node !== undefined && !ends.includes(node));
    for (const bar of flow.querySelectorAll(".life")) bar.classList.toggle("dim", Boolean(node) && !near.some(({ range }) => range.name === bar.getAttribute("data-range")));
  }
  for (const node of nodes) {
    const { range, x, y, width } = node;
    const box = () => svg("rect", { x: x - width / 2, y: y - 17, width, height: 34, rx: 8 });
    /** @param {string} text @param {number} down */
    const line = (text, down) => svg("text", { x, y: y + down, "text-anchor": "middle" }, text);
    node.element = svg("g", { class: "range", style: colourOf(range.home, homes), pointerenter: () => pickOut(node), pointerleave: () => pickOut() }, box(), box(), line(range.name, -3), line(range.home, 12));
  }
  const [across, down] = [radius + Math.max(...nodes.map((node) => node.width)) / 2 + 8, 1.25 * radius + 24];
  const picture = drawing(2 * across, 2 * down, svg("g", { transform: `translate(${across} ${down})` }, edges.map((edge) => edge.element), nodes.map((node) => node.element)));
  const leftOut = competing.length > ring.length ? ` These are the ${ring.length} with most edges, of ${competing.length}.` : "";
  return [prose(`An edge joins two values that are live at once, so no edge joins two of one colour.${leftOut} Point at a value to see its neighbours.`), picture];
}
