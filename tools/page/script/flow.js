// One function's control-flow graph, with each live range beside the instructions that it spans.
import { CHARACTER, data, drawing, html, replace, svg } from "./dom.js";
import { colourOf, drawInterference } from "./interference.js";
import { link, onChoice, relight } from "./links.js";
import { NOT_REACHED, pane, prose } from "./panes.js";

const [ROW, BLOCK_GAP, LANE, EDGE_LANE, LONGEST] = [19, 24, 16, 9, 52];

// Gives each stretch `{ from, to }` the first lane that is free for all of it, and says how many there are.
/** @param {{ from: number, to: number, lane: number }[]} stretches */
function assignLanes(stretches) {
  /** @type {number[]} */
  const ends = [];
  for (const stretch of stretches.toSorted((one, other) => one.from - other.from)) {
    const free = ends.findIndex((end) => end < stretch.from);
    stretch.lane = free < 0 ? ends.length : free;
    ends[stretch.lane] = stretch.to;
  }
  return ends.length;
}

/** @param {FlowGraph} graph */
function drawGraph(graph) {
  /** @type {(Item & { text: string, y: number })[]} */
  const rows = [];
  let bottom = 30;
  const boxes = graph.blocks.map((block) => {
    const top = bottom;
    block.instructions.forEach((instruction, at) => rows.push({ ...instruction, y: top + 3 + at * ROW, element: svg("g", { class: "instruction" }) }));
    bottom += block.instructions.length * ROW + 6 + BLOCK_GAP;
    return { top, end: bottom - BLOCK_GAP };
  });
  const edges = graph.blocks.flatMap((block, source) => block.successors.map((target) => {
    const [start, stop] = [boxes[source].end - 8, boxes[target].top + 8];
    return { start, stop, from: Math.min(start, stop), to: Math.max(start, stop), straight: target === source + 1, back: target <= source, lane: 0 };
  }));
  const left = 24 + EDGE_LANE * assignLanes(edges.filter((edge) => !edge.straight));
  const width = 50 + CHARACTER * rows.reduce((most, row) => Math.max(most, Math.min(LONGEST, row.text.length)), 0);

  // One column for each register or slot, so that sharing shows.
  const homes = [...new Set(graph.ranges.map((range) => range.home))].sort();
  const columns = homes.map((home) => Math.max(home.length, ...graph.ranges.filter((range) => range.home === home).map((range) => range.name.length)) * CHARACTER + LANE + 6);
  /** @param {number} index */
  const columnAt = (index) => columns.slice(0, index).reduce((sum, column) => sum + column, left + width + 20);
  const lives = graph.ranges.map(({ name, home, live_after: live }) => {
    const x = columnAt(homes.indexOf(home));
    const bars = live.map((at) => svg("rect", { x, y: rows[at].y + ROW / 2, width: 7, height: ROW + 0.5 }));
    const names = live.filter((at, index) => live[index - 1] !== at - 1).map((at) => svg("text", { x: x + 10, y: rows[at].y + ROW + 4 }, name));
    return svg("g", { class: "life", style: colourOf(home, homes), "data-range": name }, svg("title", {}, `${name} is in ${home}`), bars, names);
  });

  for (const row of rows) {
    row.element.append(
      svg("rect", { x: left + 1, y: row.y, width: width - 2, height: ROW }), svg("text", { x: left + 40, y: row.y + 14 }, row.text.slice(0, LONGEST)));
  }
  const frames = boxes.flatMap(({ top, end }, index) => [
    svg("rect", { class: "block", x: left, y: top, width, height: end - top, rx: 5 }), svg("text", { x: left + 5, y: top + 17, "font-weight": "bold" }, `B${index}`)]);
  const headings = homes.map((home, index) => svg("text", { x: columnAt(index), y: 18, "font-weight": "bold" }, home));
  const picture = drawing(columnAt(homes.length) + 10, bottom, rows.map((row) => row.element), frames, headings, lives);
  // It shrinks a little, if that brings all its columns into view.
  picture.style.cssText = `max-width: max(100%, 0.72 * ${picture.getAttribute("width")}); height: auto`;
  for (const { start, stop, straight, back, lane } of edges) {
    const d = straight ? `M${left + width / 2} ${start + 8}V${stop - 8}` : `M${left} ${start}H${left - 16 - lane * EDGE_LANE}V${stop}H${left}`;
    picture.append(svg("path", { d, class: back ? "inherited" : undefined, "marker-end": picture.arrowhead }));
  }
  return { picture, rows };
}

// A function is worth looking at if its values compete for registers, better still around a loop, and it fits a screen or two.
/** @param {FlowGraph} graph */
function interest({ blocks, ranges }) {
  const length = blocks.reduce((sum, block) => sum + block.instructions.length, 0);
  const hasLoop = blocks.some((block, index) => block.successors.some((next) => next <= index));
  const competing = ranges.filter((range) => range.neighbours.length && !range.home.startsWith("slot"));
  return (1 + Math.min(competing.length, 12)) * (hasLoop ? 2 : 1) / Math.max(1, length / 45);
}

let chosenFunction = "";

export function flowView() {
  const menu = html("select", { "aria-label": "Function" }, data.graphs.map((graph) => html("option", {}, graph.name)));
  const { element, body } = pane("flow", "Control flow and live ranges of", { extra: menu });
  const interference = pane("interference", "Interference graph");
  let shown = -1;
  /** @param {number} index */
  function show(index) {
    if (index === shown || index < 0) return;
    [shown, menu.selectedIndex] = [index, index];
    const { picture, rows } = drawGraph(data.graphs[index]);
    replace(body, [prose("Each bar is a value's live range, in the column of the register or stack slot that it received. Orange edges go back."), picture]);
    replace(interference.body, drawInterference(data.graphs[index].ranges, picture));
    link(body, rows);
    if (body.offsetParent) relight();
  }
  menu.addEventListener("change", () => {
    show(menu.selectedIndex);
    chosenFunction = menu.value;
  });
  const best = data.graphs.reduce((leader, graph) => (interest(graph) > interest(leader) ? graph : leader), data.graphs[0]);
  if (best) show(data.graphs.indexOf(data.graphs.find((graph) => graph.name === chosenFunction) ?? best));
  else body.append(prose(NOT_REACHED));
  onChoice((span) => {
    if (!span) return;
    const holds = (/** @type {FlowGraph} */ graph) => graph.blocks.some((block) => block.instructions.some((row) => row.span && span[0] <= row.span[0] && row.span[1] <= span[1]));
    if (data.graphs.length && !holds(data.graphs[shown])) show(data.graphs.findIndex(holds));
  });
  return [html("div", { class: "row" }, element, interference.element)];
}
