// An automaton or a tree whose places have been worked out, drawn so that it can be shown a step at a time.
import { CHARACTER, drawing, svg } from "./dom.js";

const [LINE_HEIGHT, PADDING, LOOP] = [17, 8, 30];

// Where the line from a node's centre towards a point leaves the node. A state is a box with round ends.
/** @param {Picture["nodes"][0]} node @param {number[]} towards @param {boolean} isRound */
function border({ at: [x, y], size: [width, height] }, [towardsX, towardsY], isRound) {
  const straight = isRound ? (width - height) / 2 : 0;
  const fromX = x + Math.max(-straight, Math.min(straight, towardsX - x));
  const [dx, dy] = [towardsX - fromX, towardsY - y];
  const scale = isRound ? height / 2 / Math.hypot(dx, dy) : Math.min(width / 2 / Math.abs(dx), height / 2 / Math.abs(dy));
  return [fromX + dx * scale, y + dy * scale];
}

/** @param {number[]} one @param {number[]} other */
const between = (one, other) => one.map((value, axis) => (value + other[axis]) / 2);
/** @param {number[]} one @param {number[]} other */
const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

// A curve through the middles of a line's stretches, which rounds its corners, and the bend's crown that is nearest a point.
/** @param {number[][]} points @param {number[]} near @returns {[string, number[]]} */
function smooth(points, near) {
  const joints = points.slice(1).map((point, index) => (index === 0 ? points[0] : index === points.length - 2 ? point : between(points[index], point)));
  const corners = points.slice(1, -1);
  const bends = corners.map((corner, index) => `Q${corner} ${joints[index + 1]}`);
  const crowns = corners.map((corner, index) => between(corner, between(joints[index], joints[index + 1])));
  const crown = crowns.toSorted((one, other) => distance(one, near) - distance(other, near))[0] ?? near;
  return [`M${points[0]}${bends.join("") || `L${points.at(-1)}`}`, crown];
}

// An edge's path, and the centre of its label.
/** @param {Picture["edges"][0]} edge @param {Picture} picture @returns {[string, number[] | null]} */
function route(edge, { style, nodes }) {
  const [from, to] = [nodes[edge.from], nodes[edge.to]];
  const [[x, y], top] = [from.at, from.at[1] - from.size[1] / 2];
  if (style === "tree") return [`M${x} ${y + from.size[1] / 2}L${to.at[0]} ${to.at[1] - to.size[1] / 2}`, null];
  if (from === to) return [`M${x - 8} ${top + 2}C${x - 22} ${top - LOOP} ${x + 22} ${top - LOOP} ${x + 8} ${top + 1}`, [x, top - LOOP]];
  const inner = edge.points.slice(1, -1);
  const ends = [border(from, inner[0] ?? to.at, style === "states"), border(to, inner.at(-1) ?? from.at, style === "states")];
  return smooth([ends[0], ...inner, ends[1]], edge.at);
}

/** @param {Picture["nodes"][0]} node @param {Picture["style"]} style */
function pictureNode({ at: [x, y], size: [width, height], lines, accepts, marked }, style) {
  /** @param {number} inset */
  const outline = (inset) => svg("rect", {
    x: x - width / 2 + inset, y: y - height / 2 + inset, width: width - 2 * inset, height: height - 2 * inset, rx: style === "states" ? height / 2 - inset : 6 - inset,
  });
  const isBox = style === "boxes";
  /** @param {string} line @param {number} index */
  const text = (line, index) => svg("text", {
    x: isBox ? x - width / 2 + 9 : x, y: y + 4.5 + (index - (lines.length - 1) / 2) * LINE_HEIGHT, "text-anchor": isBox ? "start" : "middle", "font-weight": isBox && !index ? "bold" : undefined,
  }, line);
  return svg("g", { class: marked ? "node marked" : "node" }, outline(0), accepts ? outline(3) : [], lines.map(text));
}

// Gives the drawing, its size, and a function that shows it as it is at a step with some nodes lit.
/** @param {Picture} picture */
export function drawPicture(picture) {
  const routes = picture.edges.map((edge) => route(edge, picture));
  /** Each by its centre and its size. @type {number[][][]} */
  const boxes = [
    ...picture.nodes.map(({ at, size }) => [at, [size[0] + (picture.style === "tree" ? 0 : 44), size[1]]]),
    ...routes.flatMap(([, at], index) => (at ? [[at, [CHARACTER * picture.edges[index].label.length, LINE_HEIGHT]]] : [])),
    ...picture.edges.flatMap((edge) => edge.points.map((point) => [point, [0, 0]])),
  ];
  /** @param {number} axis @param {number} sign */
  const extreme = (axis, sign) => sign * boxes.reduce((most, [at, size]) => Math.max(most, sign * at[axis] + size[axis] / 2 + PADDING), -Infinity);
  const [left, top, width, height] = [extreme(0, -1), extreme(1, -1), extreme(0, 1) - extreme(0, -1), extreme(1, 1) - extreme(1, -1)];
  const element = drawing(width, height);
  element.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
  element.classList.add("picture");

  /** @param {string} d */
  const arrow = (d) => svg("path", { d, "marker-end": picture.style === "tree" ? undefined : element.arrowhead });
  const paths = routes.map(([d]) => arrow(d));
  /** @param {number[]} at @param {string} text */
  const label = ([x, y], text) => svg("text", { class: "label", x, y: y + 4.5, "text-anchor": "middle" }, text);
  const labels = routes.map(([, at], index) => (at ? label(at, picture.edges[index].label) : svg("g")));
  const nodes = picture.nodes.map((node) => pictureNode(node, picture.style));
  const [{ at: [x, y], size: [wide] }] = picture.nodes;
  if (picture.style !== "tree") element.append(arrow(`M${x - wide / 2 - 22} ${y}h22`));
  for (const part of [...paths, ...labels, ...nodes]) element.append(part);

  /** @param {number} step @param {number[]} lit */
  function show(step, lit) {
    picture.nodes.forEach((node, index) => {
      nodes[index].classList.toggle("unborn", node.born > step);
      nodes[index].classList.toggle("linked", lit.includes(index));
    });
    picture.edges.forEach((edge, index) => {
      for (const part of [paths[index], labels[index]]) part.classList.toggle("unborn", edge.born > step);
    });
    return nodes[lit.at(-1) ?? -1];
  }
  return { element, width, height, show };
}
