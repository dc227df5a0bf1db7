// A tree, of the syntax or the IR, drawn; and the attributes of its chosen node, with arrows from what each was computed from.
import { CHARACTER, data, drawing, html, replace, reveal, svg } from "./dom.js";
import { choose, link, onChoice, smallestAround, within } from "./links.js";
import { NOT_REACHED, pane, prose } from "./panes.js";

const [LEVEL, BOX, GAP, LONGEST_LABEL, MOST_ARROWS] = [46, 22, 8, 26, 40];

// Each node is centred over its children, and each subtree has a strip of its own. Parents come before their children.
function layOut(nodes) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const node of nodes) {
    Object.assign(node, { above: byId.get(node.parent), below: [], short: node.label.slice(0, LONGEST_LABEL) });
    node.above?.below.push(node);
    for (const attribute of node.attributes) for (const read of attribute.reads) read.from = byId.get(read.node);
    node.y = node.above ? node.above.y + LEVEL : 12;
    node.width = node.short.length * CHARACTER + 12;
  }
  const together = (siblings) => siblings.reduce((sum, node) => sum + node.strip, 0);
  for (const node of nodes.toReversed()) node.strip = Math.max(node.width + GAP, together(node.below));
  for (const node of nodes) {
    let left = (node.left ?? GAP) + (node.strip - together(node.below)) / 2;
    node.x = (node.left ?? GAP) + node.strip / 2;
    for (const child of node.below) [child.left, left] = [left, left + child.strip];
  }
}

function draw(nodes) {
  layOut(nodes);
  const edges = nodes.filter((node) => node.above).map(({ x, y, above }) => `M${above.x} ${above.y + BOX}V${y - (LEVEL - BOX) / 2}H${x}V${y}`);
  for (const node of nodes) {
    node.element = svg("g", {},
      svg("rect", { x: node.x - node.width / 2, y: node.y, width: node.width, height: BOX, rx: 6 }),
      svg("text", { x: node.x, y: node.y + 15.5, "text-anchor": "middle" }, node.short));
  }
  const height = nodes.reduce((lowest, node) => Math.max(lowest, node.y), 0) + LEVEL;
  return drawing(nodes[0].strip + 2 * GAP, height, svg("path", { d: edges.join("") }), nodes.map((node) => node.element));
}

const sourcesOf = (attribute) => attribute.reads.map(({ from, name }) => [from, from.attributes.find((found) => found.name === name)]);

// Arrows into an attribute, and more faintly into those that it was computed from.
function arrows(picture, chosen) {
  const [paths, queue, seen] = [[], [chosen], new Set()];
  for (const [node, attribute] of queue) {
    for (const [from, read] of sourcesOf(attribute).filter(([, read]) => !seen.has(read) && paths.length < MOST_ARROWS)) {
      seen.add(read);
      queue.push([from, read]);
      if (from === node) continue;
      const down = from.y <= node.y;
      const [x1, y1, x2, y2] = [from.x + 10, from.y + (down ? BOX : 0), node.x + 10, node.y + (from.y < node.y ? 0 : BOX)];
      const bend = from.y === node.y ? y1 + 22 : (y1 + y2) / 2;
      const style = `${attribute.direction} ${attribute === chosen[1] ? "" : "indirect"}`;
      paths.push(svg("path", { class: style, d: `M${x1} ${y1}Q${(x1 + x2) / 2 + 16} ${bend} ${x2} ${y2}`, "marker-end": picture.arrowhead }));
    }
  }
  return paths;
}

// The ids of the two panes start with `prefix`.
export function treePanes(nodes, title, prefix = "") {
  const [tree, attributes] = [pane(`${prefix}tree`, title), pane(`${prefix}attributes`, "Attributes")];
  if (!nodes.length) {
    for (const { body } of [tree, attributes]) body.append(prose(data.ir.length ? "This front end shows no tree." : NOT_REACHED));
    return [tree.element, attributes.element];
  }
  const [picture, overlay] = [draw(nodes), svg("g", { class: "arrows" })];
  picture.append(overlay);
  tree.body.append(picture);
  link(tree.body, nodes, { centre: true, arrows: false });

  let current = nodes[0];
  const go = (node, attribute) => {
    choose(node.span, tree.body, node);
    reveal(node.element, true);
    if (attribute) show(node, attribute);
  };
  const button = (node, attribute, pressed, where = "") => html("button", { class: "choice", "aria-pressed": pressed, click: () => go(node, attribute) },
    html("span", { class: attribute.direction }, `${attribute.direction === "inherited" ? "↓" : "↑"} ${attribute.name}`),
    html("span", { class: "faint" }, where), ` = ${attribute.value}`);
  function show(node, chosen) {
    const hadFocus = attributes.body.contains(document.activeElement);
    current.element.classList.remove("chosen");
    current = node;
    node.element.classList.add("chosen");
    const sources = chosen ? sourcesOf(chosen).map(([from, read]) => button(from, read, undefined, from === node ? "" : ` of ${from.short}`)) : [];
    replace(attributes.body, [
      html("div", { class: "line" }, html("b", {}, node.label)),
      ...node.attributes.map((attribute) => button(node, attribute, attribute === chosen)),
      chosen ? prose(sources.length ? "Computed from:" : "Computed from the phrase alone.")
        : prose(node.attributes.length ? "Choose one to see what it was computed from. " : "This node has none. ",
          html("span", { class: "inherited" }, "↓ inherited"), ", ", html("span", { class: "synthesised" }, "↑ synthesised")),
      ...sources,
    ]);
    replace(overlay, chosen ? arrows(picture, [node, chosen]) : []);
    if (hadFocus || chosen) attributes.body.querySelector("[aria-pressed=true]")?.focus({ preventScroll: true });
  }
  // A node of the IR may have only its operator's span, and then none holds the whole phrase.
  const nearest = (span) => smallestAround(nodes, span) ?? nodes.find((node) => node.span && within(node.span, span));
  onChoice((span, item) => span && show(nodes.includes(item) ? item : nearest(span) ?? current));
  tree.body.addEventListener("keydown", (event) => {
    const siblings = current.above?.below ?? [];
    const at = siblings.indexOf(current);
    const moves = { ArrowUp: current.above, ArrowDown: current.below[0], ArrowLeft: siblings[at - 1], ArrowRight: siblings[at + 1] };
    if (!(event.key in moves)) return;
    event.preventDefault();
    go(moves[event.key] ?? current);
  });
  show(current);
  requestAnimationFrame(() => reveal(current.element, true));
  return [tree.element, attributes.element];
}
