// The source, its tokens and its diagnostics.
import { data, html, replace } from "./dom.js";
import { choose, link, smallestAround, within } from "./links.js";
import { pane, prose } from "./panes.js";

// The lines and the tokens that are on the page.
let [lineStarts, lineElements, sourceItems] = [[], [], []];

const allText = () => data.files.map((file) => `${file.text}\n`).join("");

// A token stands for the smallest phrase that it is part of.
export const phraseAround = (span) => smallestAround(data.tree, span)?.span ?? span;

// The tokens, each with its style. A front end that shows none still has words to point at.
export function styledTokens() {
  const text = allText();
  const style = ({ kind, span }) => {
    const spelling = text.slice(...span);
    const touches = ([from, to]) => (from === to ? span[0] <= from && from <= span[1] : from < span[1] && span[0] < to);
    if (data.diagnostics.some((found) => found.severity === "error" && found.span && touches(found.span))) return "squiggle";
    if (/^[\d"']/.test(spelling)) return "literal";
    return kind.toLowerCase() === spelling.toLowerCase() ? "keyword" : undefined;
  };
  const words = () => [...text.matchAll(/\w+|\S/gu)].map((word) => ({ kind: "", span: [word.index, word.index + word[0].length] }));
  return (data.tokens.length ? data.tokens : words()).map((token) => ({ span: token.span, style: style(token) }));
}

// The elements of some files' lines, and the items of the tokens in them.
export function sourceLines(files, tokens) {
  const [text, children] = [files.map((file) => `${file.text}\n`).join(""), []];
  let [start, next] = [0, 0];
  [lineStarts, lineElements, sourceItems] = [[], [], []];
  for (const file of files) {
    if (files.length > 1) children.push(prose(file.name));
    file.text.split("\n").forEach((content, index) => {
      const [line, end] = [html("div", { class: "line" }, html("span", { class: "number" }, index + 1)), start + content.length];
      let at = start;
      for (; next < tokens.length && tokens[next].span[0] < end; next += 1) {
        const { span, style } = tokens[next];
        const piece = html("span", { class: style }, text.slice(Math.max(span[0], start), Math.min(span[1], end)));
        line.append(html("span", { class: "faint" }, text.slice(at, Math.max(at, span[0]))), piece);
        sourceItems.push({ element: piece, span, focus: () => phraseAround(span) });
        at = Math.max(at, Math.min(span[1], end));
        if (span[1] > end + 1) break;
      }
      line.append(html("span", { class: "faint" }, text.slice(at, end)));
      children.push(line);
      lineStarts.push(start);
      lineElements.push(line);
      start = end + 1;
    });
  }
  return [children, sourceItems];
}

export function sourcePane() {
  const { element, body } = pane("source", "Source", { enlarges: false });
  const [children, items] = sourceLines(data.files, styledTokens());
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

export const sourceTokens = (span) => sourceItems.filter((item) => within(item.span, span)).map((item) => item.element);

export function tokensPane() {
  const [{ element, body }, text] = [pane("tokens", "Tokens"), allText()];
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
