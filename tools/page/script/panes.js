// Panes, and the ones that are lists of lines.
import { html, replace } from "./dom.js";
import { link, relight } from "./links.js";

export function pane(id, title, { enlarges = true, extra = [] } = {}) {
  const body = html("div", { class: "body", tabindex: 0, role: "region", "aria-label": title });
  const enlarge = html("button", {
    "aria-label": `Enlarge or restore ${title}`,
    title: "Enlarge or restore",
    click: () => {
      element.classList.toggle("enlarged");
      relight();
    },
  }, "⤢");
  const element = html("section", { class: "pane", id }, html("h2", {}, title, extra, enlarges ? enlarge : ""), body);
  return { element, body };
}

export function prose(...text) {
  return html("p", { class: "prose" }, ...text);
}

export const NOT_REACHED = "The compiler did not get this far.";

// Fills a pane with IR or a listing, folding the runtime library away. Gives the element of each line.
export function listing(body, lines) {
  const items = [];
  const elements = lines.map(({ text, span, parts }) => {
    if (parts) {
      const pieces = parts.map((part) => ({ span: part.span, element: html("span", {}, part.text) }));
      items.push(...pieces);
      return html("div", { class: "line" }, pieces.map((piece) => piece.element));
    }
    const comment = /^\s*[#;]/.test(text);
    const element = html("div", { class: comment ? "line faint" : "line" }, text.replace(/^ {8}(?=\S)/, body.closest("#ir") ? "$&" : "  "));
    items.push({ span: comment ? null : span, element });
    return element;
  });
  const children = [];
  lines.forEach((line, index) => {
    if (line.library && !lines[index - 1]?.library) children.push(html("details", {}, html("summary", {}, "Runtime library and data")));
    if (line.library) children.at(-1).append(elements[index]);
    else children.push(elements[index]);
  });
  replace(body, children);
  link(body, items);
  return elements;
}

export function linesPane(id, title, lines, absent = NOT_REACHED) {
  const made = pane(id, title);
  if (lines.length) listing(made.body, lines);
  else made.body.append(prose(absent));
  return made.element;
}
