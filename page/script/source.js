// The source, its tokens and its diagnostics.
import { data, html, replace } from "./dom.js";
import { choose, link, smallestAround } from "./links.js";
import { pane, prose } from "./panes.js";

const text = data.files.map((file) => `${file.text}\n`).join("");
const lineStarts = [];
const lineElements = [];

// A token stands for the smallest phrase that it is part of.
const phraseAround = (span) => smallestAround(data.tree, span)?.span ?? span;

// A front end that shows no tokens still has words to point at.
const tokens = data.tokens.length ? data.tokens : [...text.matchAll(/\w+|\S/gu)].map((word) => ({ kind: "", span: [word.index, word.index + word[0].length] }));

function style({ kind, span }) {
  const spelling = text.slice(...span);
  if (data.diagnostics.some((found) => found.severity === "error" && found.span && found.span[0] < span[1] && span[0] < found.span[1])) return "squiggle";
  if (/^[\d"']/.test(spelling)) return "literal";
  return kind.toLowerCase() === spelling.toLowerCase() ? "keyword" : undefined;
}

export function sourcePane() {
  const { element, body } = pane("source", "Source", { enlarges: false });
  const [items, children] = [[], []];
  let [start, next] = [0, 0];
  for (const file of data.files) {
    if (data.files.length > 1) children.push(prose(file.name));
    file.text.split("\n").forEach((content, index) => {
      const [line, end] = [html("div", { class: "line" }, html("span", { class: "number" }, index + 1)), start + content.length];
      let at = start;
      for (; next < tokens.length && tokens[next].span[0] < end; next += 1) {
        const { span } = tokens[next];
        const piece = html("span", { class: style(tokens[next]) }, text.slice(Math.max(span[0], start), Math.min(span[1], end)));
        line.append(html("span", { class: "faint" }, text.slice(at, Math.max(at, span[0]))), piece);
        items.push({ element: piece, span, focus: () => phraseAround(span) });
        at = Math.min(span[1], end);
        if (span[1] > end + 1) break;
      }
      line.append(html("span", { class: "faint" }, text.slice(at, end)));
      children.push(line);
      lineStarts.push(start);
      lineElements.push(line);
      start = end + 1;
    });
  }
  replace(body, children);
  link(body, items);
  body.addEventListener("pointerup", () => {
    const selection = getSelection();
    const selected = selection.isCollapsed ? [] : items.filter((item) => selection.containsNode(item.element.firstChild ?? item.element, true));
    if (selected.length) choose(phraseAround([selected[0].span[0], selected.at(-1).span[1]]), body);
  });
  return element;
}

// The element of the source line that a span starts on.
export function sourceLine(span) {
  return span ? lineElements[lineStarts.findLastIndex((start) => start <= span[0])] : undefined;
}

export function tokensPane() {
  const { element, body } = pane("tokens", "Tokens");
  const row = ({ kind, span }) => html("div", { class: "line" }, `${text.slice(...span).slice(0, 24).padEnd(6)} `, html("span", { class: "faint" }, kind));
  const items = data.tokens.map((token) => ({ element: row(token), span: token.span, focus: () => phraseAround(token.span) }));
  replace(body, items.length ? items.map((item) => item.element) : [prose("There are no tokens to show.")]);
  link(body, items);
  return element;
}

export function diagnosticsPane() {
  const { element, body } = pane("diagnostics", "Diagnostics", { enlarges: false });
  const items = data.diagnostics.map(({ severity, text, span }) => ({ element: html("div", { class: `line ${severity}` }, text), span }));
  replace(body, items.map((item) => item.element));
  link(body, items.map((item) => ({ ...item, span: item.span && [item.span[0], Math.max(item.span[1], item.span[0] + 1)] })));
  element.hidden = !items.length;
  return element;
}
