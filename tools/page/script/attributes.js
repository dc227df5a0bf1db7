// A tree beside the attributes of its chosen node, with arrows from what each was computed from.
import { data, html, replace, reveal, svg } from "./dom.js";
import { choose, onChoice, smallestAround, within } from "./links.js";
import { NOT_REACHED, pane, prose } from "./panes.js";
import { BOX, foldingTree } from "./tree.js";

const MOST_ARROWS = 40;

/** An attribute of one node. @typedef {[TreeNode, Attribute]} Instance */

/** @param {Attribute} attribute @param {Map<number, TreeNode>} nodes @returns {Instance[]} */
function sourcesOf(attribute, nodes) {
  return attribute.reads.flatMap(({ node, name }) => {
    const from = nodes.get(node);
    const read = from?.attributes.find((found) => found.name === name);
    return from && read ? [[from, read]] : [];
  });
}

// Arrows into an attribute, and more faintly into those that it was computed from.
/** @param {Drawing} picture @param {Instance} chosen @param {Map<number, TreeNode>} nodes */
function arrows(picture, chosen, nodes) {
  /** @type {SVGElement[]} */
  const paths = [];
  const queue = [chosen];
  const seen = new Set();
  for (const [node, attribute] of queue) {
    for (const [from, read] of sourcesOf(attribute, nodes).filter(([, read]) => !seen.has(read) && paths.length < MOST_ARROWS)) {
      seen.add(read);
      queue.push([from, read]);
      if (from === node || !from.isShown || !node.isShown) continue;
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
/** @param {PlainNode[]} plainNodes @param {string} title */
export function treePanes(plainNodes, title, prefix = "") {
  const [tree, attributes] = [pane(`${prefix}tree`, title), pane(`${prefix}attributes`, "Attributes")];
  // The tree adds what it needs to each node.
  const nodes = /** @type {TreeNode[]} */ (plainNodes);
  if (!nodes.length) {
    for (const { body } of [tree, attributes]) body.append(prose(data.ir.length ? "This front end shows no tree." : NOT_REACHED));
    return [tree.element, attributes.element];
  }
  const nodesById = new Map(nodes.map((node) => [node.id, node]));
  let [current] = nodes;
  /** @type {Attribute | undefined} */
  let traced;
  const folding = foldingTree(nodes, tree, (picture) => {
    current.element?.classList.add("chosen");
    picture.append(svg("g", { class: "arrows" }, traced ? arrows(picture, [current, traced], nodesById) : []));
  });

  /** @param {TreeNode} node @param {Attribute | undefined} attribute */
  const go = (node, attribute = undefined) => {
    choose(node.span, tree.body, node);
    if (attribute) show(node, attribute);
    reveal(node.element, true);
  };
  /** @param {TreeNode} node @param {Attribute} attribute @param {boolean | undefined} pressed */
  const button = (node, attribute, pressed, where = "") => html("button", { class: "choice", "aria-pressed": pressed, click: () => go(node, attribute) },
    html("span", { class: attribute.direction }, `${attribute.direction === "inherited" ? "↓" : "↑"} ${attribute.name}`),
    html("span", { class: "faint" }, where), ` = ${attribute.value}`);

  // A node that is chosen from elsewhere has the tree folded around it. One chosen here only adds to what is open.
  /** @param {TreeNode} node @param {Attribute | undefined} chosen */
  function show(node, chosen = undefined, isFromElsewhere = false) {
    const hadFocus = attributes.body.contains(document.activeElement);
    current.element?.classList.remove("chosen");
    [current, traced] = [node, chosen];
    const sources = chosen ? sourcesOf(chosen, nodesById) : [];
    replace(attributes.body, [
      html("div", { class: "line" }, html("b", {}, node.label)),
      ...node.attributes.map((attribute) => button(node, attribute, attribute === chosen)),
      chosen ? prose(sources.length ? "Computed from:" : "Computed from the phrase alone.")
        : prose(node.attributes.length ? "Choose one to see what it was computed from. " : "This node has none. ",
          html("span", { class: "inherited" }, "↓ inherited"), ", ", html("span", { class: "synthesised" }, "↑ synthesised")),
      ...sources.map(([from, read]) => button(from, read, undefined, from === node ? "" : ` of ${from.short}`)),
    ]);
    if (isFromElsewhere) folding.focusOn(node);
    else folding.unfold(node, sources.slice(0, MOST_ARROWS).map(([from]) => from));
    if (hadFocus || chosen) attributes.body.querySelector(/** @type {"button"} */ ("[aria-pressed=true]"))?.focus({ preventScroll: true });
  }
  tree.body.addEventListener("keydown", (event) => {
    const siblings = current.above?.below ?? [];
    const at = siblings.indexOf(current);
    /** @type {Record<string, TreeNode | undefined>} */
    const moves = { ArrowUp: current.above, ArrowDown: current.below[0], ArrowLeft: siblings[at - 1], ArrowRight: siblings[at + 1] };
    if (!(event.key in moves)) return;
    event.preventDefault();
    go(moves[event.key] ?? current);
  });
  show(current, undefined, true);
  // A node of the IR may have only its operator's span, and then none holds the whole phrase.
  /** @param {Span} span */
  const nearest = (span) => smallestAround(nodes, span) ?? nodes.find((node) => node.span && within(node.span, span));
  onChoice((span, item) => {
    const own = nodes.find((node) => node === item);
    if (own) show(own);
    else if (span) show(nearest(span) ?? current, undefined, true);
  });
  return [tree.element, attributes.element];
}
