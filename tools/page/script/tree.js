// A tree, of the syntax or the IR, drawn with as much of it unfolded as fits its pane.
import { CHARACTER, drawing, reveal, svg, zoomButtons } from "./dom.js";
import { link, relight } from "./links.js";

export const BOX = 22;
const [LEVEL, GAP, LONGEST_LABEL] = [52, 8, 22];
// The tree is shrunk this far to show more of it, and no further. It is unfolded in at most so many tries.
const [SMALLEST_FIT, MOST_TRIES] = [0.85, 120];

// Of a long list of children only so many are shown at first, with a box that counts those on either side.
const MOST_CHILDREN = 5;

/** @param {TreeNode} node @returns {TreeNode[]} */
function openBelow(node) {
  if (!node.isOpen) return [];
  const [from, to] = node.window;
  /** @param {number} count @returns {TreeNode[]} */
  const more = (count) => (count ? [{ ...node, span: null, above: node, below: [], isOpen: false, short: `${count} more`, width: (String(count).length + 5) * CHARACTER + 12, isCount: true }] : []);
  const key = String(node.window);
  if (node.shownKey !== key) [node.shownKey, node.shownBelow] = [key, [...more(from), ...node.below.slice(from, to), ...more(node.below.length - to)]];
  return node.shownBelow;
}

// Folds a node, so that it will open on some children around one.
/** @param {TreeNode} node */
function fold(node, around = 0) {
  const count = node.below.length > MOST_CHILDREN + 1 ? MOST_CHILDREN - 1 : node.below.length;
  const from = Math.max(0, Math.min(around - 1, node.below.length - count));
  [node.isOpen, node.window] = [false, [from, from + count]];
}

// Places the nodes that can be seen, and gives them, parents first. After Reingold and Tilford, each subtree is pushed
// against its left siblings as closely as their outlines allow, level by level, and each parent is centred over its children.
/** @param {TreeNode} root */
function layOut(root) {
  const shown = [root];
  for (const node of shown) for (const child of openBelow(node)) shown.push(child);
  for (const node of shown.toReversed()) {
    const children = openBelow(node);
    /** @type {number[][]} */
    const outline = [];
    for (const child of children) {
      child.offset = child.outline.reduce((least, [left], level) => Math.max(least, outline[level] ? outline[level][1] + GAP - left : 0), 0);
      child.outline.forEach(([left, right], level) => outline[level] = [outline[level]?.[0] ?? left + child.offset, right + child.offset]);
    }
    const middle = (children.at(-1)?.offset ?? 0) / 2;
    for (const child of children) child.offset -= middle;
    node.outline = [[-node.width / 2, node.width / 2], ...outline.map((edges) => edges.map((edge) => edge - middle))];
  }
  const [left, right] = root.outline.reduce(([least, most], [from, to]) => [Math.min(least, from), Math.max(most, to)]);
  for (const node of shown) [node.x, node.y] = node.above ? [node.above.x + node.offset, node.above.y + LEVEL] : [GAP - left, GAP];
  return { shown, width: right - left + 2 * GAP, height: root.outline.length * LEVEL };
}

// Draws a list of nodes in a pane, again whenever it changes, and tells `onDraw` of each picture.
/** @param {TreeNode[]} nodes @param {{ element: HTMLElement, heading: HTMLElement, body: HTMLElement }} pane @param {(picture: Drawing) => void} onDraw */
export function foldingTree(nodes, { element, heading, body }, onDraw) {
  const nodesById = new Map(nodes.map((node) => [node.id, node]));
  for (const node of nodes) {
    const short = node.label.length > LONGEST_LABEL ? `${node.label.slice(0, LONGEST_LABEL - 1)}…` : node.label;
    Object.assign(node, { above: nodesById.get(node.parent ?? -1), below: [], short, width: short.length * CHARACTER + 12 });
    node.position = (node.above?.below.push(node) ?? 0) - 1;
  }
  const [root] = nodes;
  let zoom = 1;
  let focus = root;
  /** @type {TreeNode[]} */
  let shown = [];
  const unit = () => parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
  /** @param {{ width: number, height: number }} size */
  const fit = ({ width, height }) => Math.min((element.clientWidth - 14) / width, (body.offsetHeight - 14) / height) / unit();

  /** @param {TreeNode} node @param {Partial<TreeNode>} how */
  function change(node, how) {
    Object.assign(node, how);
    draw();
    relight();
    reveal(node.element, true);
  }

  /** @param {TreeNode} node */
  function nodeElement({ x, y, width, short, isCount, above = root }) {
    const showAll = () => change(above, { window: [0, above.below.length] });
    return svg("g", isCount ? { class: "fold", click: showAll } : {}, svg("rect", { x: x - width / 2, y, width, height: BOX, rx: 6 }), svg("text", { x, y: y + 15.5, "text-anchor": "middle" }, short));
  }

  /** @param {TreeNode} node */
  function foldButton(node) {
    return svg("g", { class: "fold", click: () => change(node, { isOpen: !node.isOpen }) }, svg("title", {}, node.isOpen ? "Fold" : "Unfold"),
      svg("rect", { x: node.x - 11, y: node.y + BOX, width: 22, height: 11, rx: 5 }), svg("text", { x: node.x, y: node.y + BOX + 9.5, "text-anchor": "middle" }, node.isOpen ? "−" : "+"));
  }

  function draw() {
    for (const node of shown) node.isShown = false;
    const layout = layOut(root);
    shown = layout.shown;
    for (const node of shown) Object.assign(node, { isShown: true, element: nodeElement(node) });
    const edges = shown.slice(1).map(({ x, y, above = root }) => `M${above.x} ${above.y + BOX + 10}L${x} ${y}`);
    const picture = drawing(layout.width, layout.height, svg("path", { d: edges.join("") }), shown.map((node) => node.element), shown.filter((node) => node.below.length).map(foldButton));
    const scale = zoom * Math.max(SMALLEST_FIT, Math.min(1.15, fit(layout)));
    picture.setAttribute("width", `${layout.width * scale / 14}rem`);
    picture.setAttribute("height", `${layout.height * scale / 14}rem`);
    body.replaceChildren(picture);
    link(body, shown, { centre: true, arrows: false });
    onDraw(picture);
  }

  /** @param {TreeNode} node */
  function openPathTo(node) {
    for (let { above, position } = node; above; { above, position } = above) {
      if (!above.isOpen) fold(above, position);
      [above.isOpen, above.window] = [true, [Math.min(above.window[0], position), Math.max(above.window[1], position + 1)]];
    }
  }

  // Folds all but the way to a node, and then unfolds what is under it, level by level, while that takes no more room.
  /** @param {TreeNode} node */
  function focusOn(node) {
    focus = node;
    for (const each of nodes) fold(each);
    openPathTo(node);
    // A chain of only children would say nothing, so it is opened whatever room that takes.
    let fork = node;
    for (fork.isOpen = true; node === root && fork.below.length === 1; fork.isOpen = true) [fork] = fork.below;
    const [least, queue] = [Math.min(SMALLEST_FIT, fit(layOut(root)) * 0.85), openBelow(fork).filter((child) => child.below.length)];
    for (let tries = 0; tries < MOST_TRIES && tries < queue.length && body.offsetParent; tries += 1) {
      queue[tries].isOpen = true;
      queue[tries].isOpen = fit(layOut(root)) >= (node === root ? SMALLEST_FIT : least);
      queue.push(...openBelow(queue[tries]).filter((child) => child.below.length));
    }
    draw();
  }

  // Opens a node, and the way to some others.
  /** @param {TreeNode} node @param {TreeNode[]} others */
  function unfold(node, others) {
    focus = node;
    for (const each of [node, ...others]) openPathTo(each);
    node.isOpen = true;
    draw();
  }

  /** @param {number} factor */
  function zoomBy(factor) {
    zoom = Math.max(0.2, Math.min(4, zoom * factor));
    draw();
    relight();
    if (focus.isShown) reveal(focus.element, true);
  }
  element.classList.add("drawn");
  heading.lastChild?.before(zoomButtons(zoomBy));
  body.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.1 : 1 / 1.1);
  });
  new ResizeObserver(() => {
    if (!body.offsetParent) return;
    focusOn(focus);
    zoomBy(1);
  }).observe(element);
  return { focusOn, unfold };
}
