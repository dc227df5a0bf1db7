// Making elements. Text only ever goes in as text nodes, so nothing in a program can become markup.

export const data = JSON.parse(document.getElementById("data").textContent);

// Whether a key is meant for the field that has the focus.
export const isTyping = (event) => event.target.matches("textarea, select");

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat()) element.append(child);
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

let drawings = 0;

// A drawing, measured so that it grows with the text.
export function drawing(width, height, ...children) {
  drawings += 1;
  const head = svg("marker", { id: `head${drawings}`, viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 9, markerHeight: 9, markerUnits: "userSpaceOnUse", orient: "auto" },
    svg("path", { d: "M0 0L8 4L0 8z" }));
  const element = svg("svg", { viewBox: `0 0 ${width} ${height}`, width: `${width / 14}rem`, height: `${height / 14}rem` }, head, ...children);
  element.arrowhead = `url(#${head.id})`;
  return element;
}

// Two buttons that call `zoom` with a factor.
export function zoomButtons(zoom) {
  const button = (label, title, factor) => html("button", { title, "aria-label": title, click: () => zoom(factor) }, label);
  return html("div", { class: "zoom" }, button("−", "Zoom out", 1 / 1.3), button("+", "Zoom in", 1.3));
}

// The width of one character in a drawing.
export const CHARACTER = 7.85;

// A long list goes in as sheets, which the browser lays out only when they come into view.
export function replace(element, children) {
  const SHEET = 50;
  const sheet = (_, index) => html("div", { class: "sheet" }, children.slice(index * SHEET, (index + 1) * SHEET));
  element.replaceChildren(...children.length > 4 * SHEET ? Array.from({ length: Math.ceil(children.length / SHEET) }, sheet) : children);
}

// Scrolls a pane, and only that pane, so that an element in it can be seen.
export function reveal(element, centre = false) {
  const body = element.closest(".body");
  if (!body) return;
  const fold = element.closest("details");
  if (fold) fold.open = true;
  const [inner, outer] = [element.getBoundingClientRect(), body.getBoundingClientRect()];
  if (inner.top < outer.top + 8 || inner.bottom > outer.bottom - 40) body.scrollTop += inner.top - outer.top - outer.height / 3;
  if (centre) body.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
}
