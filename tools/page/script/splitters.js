// The gaps between panes, which can be dragged or moved by the arrow keys.
import { html } from "./dom.js";

const [LEAST_SIZE, KEY_STEP] = [60, 30];

/** What each pane or group of panes has been resized to. It outlasts the element. @type {Map<string, string>} */
const sizes = new Map();

/** @param {Element} part */
const nameOf = (part) => part.id || [...part.querySelectorAll(".pane")].map((pane) => pane.id).join();

/** @param {Element} group */
const partsOf = (group) => /** @type {HTMLElement[]} */ ([...group.children].filter((child) => child.matches(".pane, .row, .column, #views")));

/** @param {Element} group @param {HTMLElement} before The part that it follows */
function splitter(group, before) {
  const isAcross = group.matches(".row, main");

  /** Moves the boundary by some pixels. Every part then grows in proportion to its present size. @param {number} distance */
  function move(distance) {
    const parts = partsOf(group).filter((part) => part.offsetParent && !part.matches(".folded"));
    const lengths = parts.map((part) => (isAcross ? part.offsetWidth : part.offsetHeight));
    const at = parts.indexOf(before);
    if (at < 0 || at + 1 === parts.length) return;
    const allowed = Math.max(Math.min(0, LEAST_SIZE - lengths[at]), Math.min(distance, Math.max(0, lengths[at + 1] - LEAST_SIZE)));
    lengths[at] += allowed;
    lengths[at + 1] -= allowed;
    parts.forEach((part, index) => resize(part, `${lengths[index]} 1 0`));
    element.setAttribute("aria-valuenow", String(Math.round(100 * lengths[at] / (lengths[at] + lengths[at + 1]))));
  }

  const element = html("div", {
    class: isAcross ? "splitter across" : "splitter",
    role: "separator", tabindex: 0, "aria-label": "Resize", "aria-orientation": isAcross ? "vertical" : "horizontal", "aria-valuenow": 50,
    pointerdown: (/** @type {PointerEvent} */ event) => {
      event.preventDefault();
      element.setPointerCapture(event.pointerId);
    },
    pointermove: (/** @type {PointerEvent} */ event) => {
      const box = element.getBoundingClientRect();
      if (element.hasPointerCapture(event.pointerId)) move(isAcross ? event.clientX - box.left - box.width / 2 : event.clientY - box.top - box.height / 2);
    },
    keydown: (/** @type {KeyboardEvent} */ event) => {
      const direction = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      event.stopPropagation();
      move(direction * KEY_STEP);
    },
  });
  return element;
}

/** @param {HTMLElement} part @param {string} flex */
function resize(part, flex) {
  Object.assign(part.style, { flex, maxHeight: "none", maxWidth: "none" });
  sizes.set(nameOf(part), flex);
}

/** Puts splitters between the panes in an element, at any depth. @param {Element} root */
export function addSplitters(root) {
  for (const group of [root, ...root.querySelectorAll(".row, .column")]) {
    const parts = partsOf(group);
    // An exercise's panes have no names, and size themselves.
    if (parts.some((part) => !/\w/.test(nameOf(part)))) continue;
    for (const part of parts) {
      const size = sizes.get(nameOf(part));
      if (size) resize(part, size);
      if (part !== parts.at(-1)) part.after(splitter(group, part));
    }
  }
}
