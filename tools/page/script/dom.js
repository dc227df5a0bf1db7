// Making elements. Text only ever goes in as text nodes, so nothing in a program can become markup.

/** The element that the page is sure to have. @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {PageData} */
export const data = JSON.parse(byId("data").textContent ?? "");

/** Whether a key is meant for the field that has the focus. @param {Event} event */
export function isTyping({ target }) {
  return target instanceof Element && target.matches("textarea, select, [contenteditable], input:not([type=range], [type=checkbox])");
}

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {Children[]} children */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children.flat()) element.append(child instanceof Node ? child : String(child));
  return element;
}

/** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {Attributes} attributes @param {Children[]} children */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @template {keyof SVGElementTagNameMap} Tag @param {Tag} tag @param {Attributes} attributes @param {Children[]} children */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A button whose label is too short to say what it does. @param {string} id @param {string} label @param {string} title @param {() => unknown} click */
export const titledButton = (id, label, title, click) => html("button", { id: id || undefined, title, "aria-label": title, click }, label);

let drawings = 0;

/** A drawing, measured so that it grows with the text. @param {number} width @param {number} height @param {Children[]} children @returns {Drawing} */
export function drawing(width, height, ...children) {
  drawings += 1;
  const head = svg("marker", { id: `head${drawings}`, viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 9, markerHeight: 9, markerUnits: "userSpaceOnUse", orient: "auto" },
    svg("path", { d: "M0 0L8 4L0 8z" }));
  const element = svg("svg", { viewBox: `0 0 ${width} ${height}`, width: `${width / 14}rem`, height: `${height / 14}rem` }, head, ...children);
  return Object.assign(element, { arrowhead: `url(#${head.id})` });
}

/** @param {(factor: number) => void} zoom */
export function zoomButtons(zoom) {
  return html("div", { class: "zoom" }, titledButton("", "−", "Zoom out", () => zoom(1 / 1.3)), titledButton("", "+", "Zoom in", () => zoom(1.3)));
}

// The width of one character in a drawing.
export const CHARACTER = 7.85;

/** A long list goes in as sheets, which the browser lays out only when they come into view. @param {Element} element @param {(Node | string)[]} children */
export function replace(element, children) {
  const SHEET = 50;
  if (children.length <= 2 * SHEET) return element.replaceChildren(...children);
  const sheets = Array.from({ length: Math.ceil(children.length / SHEET) }, (_, index) => children.slice(index * SHEET, (index + 1) * SHEET));
  element.replaceChildren(...sheets.map((sheet) => html("div", { class: "sheet" }, sheet)));
}

/** Scrolls a pane, and only that pane, so that an element in it can be seen. @param {Element} element */
export function reveal(element, centre = false) {
  const body = element.closest(".body");
  if (!body) return;
  const fold = element.closest("details");
  if (fold) fold.open = true;
  const inner = element.getBoundingClientRect();
  const outer = body.getBoundingClientRect();
  if (inner.top < outer.top + 8 || inner.bottom > outer.bottom - 40) body.scrollTop += inner.top - outer.top - outer.height / 3;
  if (centre) body.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
}
