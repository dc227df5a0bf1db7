// Panes, and the ones that are lists of lines.
import { html, replace, titledButton } from "./dom.js";
import { link, relight } from "./links.js";

/** The panes that the user has hidden, by id. @type {Set<string>} */
const folded = new Set();

/** @param {string} id @param {string} title @param {{ enlarges?: boolean, extra?: Children }} choices */
export function pane(id, title, { enlarges = true, extra = [] } = {}) {
  const body = html("div", { class: "body", tabindex: 0, role: "region", "aria-label": title });

  /** @param {boolean} isFolded */
  function fold(isFolded) {
    if (isFolded) folded.add(id);
    else folded.delete(id);
    element.classList.toggle("folded", isFolded);
    if (isFolded) element.classList.remove("enlarged");
    folder.setAttribute("aria-expanded", String(!isFolded));
  }
  const folder = html("button", { class: "folder", title: `Hide or show ${title}`, click: () => fold(!folded.has(id)) }, title);
  const enlarge = titledButton("", "⤢", `Enlarge or restore ${title}`, () => {
    element.classList.toggle("enlarged");
    relight();
  });
  const heading = html("h2", {}, folder, extra, enlarges ? enlarge : []);
  const element = html("section", { class: "pane", id }, heading, body);
  fold(folded.has(id));
  return { element, heading, body, fold };
}

/** @param {Children[]} text */
export function prose(...text) {
  return html("p", { class: "prose" }, ...text);
}

export const NOT_REACHED = "The compiler did not get this far.";

/** A listing's columns are closed up, so that an instruction fits a narrow pane. @param {string} text */
const closedUp = (text) => text.replace(/^ {8}(?=\S)/, "  ").replace(/(\S) {2,}(?=[#;] )/, "$1  ");

/** Fills a pane with IR or a listing, folding the runtime library away. Gives the element of each line. @param {HTMLElement} body @param {Line[]} lines */
export function listing(body, lines) {
  /** @type {Item[]} */
  const items = [];
  const isIr = Boolean(body.closest("#ir"));
  const elements = lines.map(({ text, span, parts }) => {
    if (parts) {
      const pieces = parts.map((part) => ({ span: part.span, element: html("span", {}, part.text) }));
      items.push(...pieces);
      return html("div", { class: "line" }, pieces.map((piece) => piece.element));
    }
    const isComment = /^\s*[#;]/.test(text);
    const element = html("div", { class: isComment ? "line faint remark" : "line" }, isIr ? text : closedUp(text));
    items.push({ span: isComment ? null : span, element });
    return element;
  });
  /** @type {HTMLElement[]} */
  const children = [];
  lines.forEach((line, index) => {
    if (line.library && !lines[index - 1]?.library) children.push(html("details", {}, html("summary", {}, "Runtime library and data")));
    if (line.library) children.at(-1)?.append(elements[index]);
    else children.push(elements[index]);
  });
  body.classList.toggle("listing", !isIr);
  replace(body, children);
  link(body, items);
  return elements;
}

/** @param {string} id @param {string} title @param {Line[]} lines */
export function linesPane(id, title, lines, absent = NOT_REACHED) {
  const made = pane(id, title);
  if (lines.length) listing(made.body, lines);
  else made.body.append(prose(absent));
  return made.element;
}
