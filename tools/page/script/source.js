// The source, its tokens and its diagnostics.
import { data, html, replace, reveal } from "./dom.js";
import { choose, link, smallestAround, within } from "./links.js";
import { pane, prose } from "./panes.js";

const allText = () => data.files.map((file) => `${file.text}\n`).join("");

/** A token stands for the smallest phrase that it is part of. @param {Span} span */
export const phraseAround = (span) => smallestAround(data.tree, span)?.span ?? span;

/** @type {WeakMap<object, number[]>} */
const lineStarts = new WeakMap();

/** Which line a span starts on, counted through all the files. @param {Span | null | undefined} span */
export function lineOf(span) {
  const starts = lineStarts.get(data.files) ?? [0, ...[...allText().matchAll(/\n/g)].map((end) => end.index + 1)];
  lineStarts.set(data.files, starts);
  return span ? starts.findLastIndex((start) => start <= span[0]) : -1;
}

// Whatever shows the source marks the line that a run has reached, and its phrase if `isPhrase`.
export const marking = { step: /** @type {(span: Span | null, isPhrase: boolean) => void} */ (() => {}) };

// The tokens, each with its style. A front end that shows none still has words to point at.
function styledTokens() {
  const text = allText();
  /** @param {{ kind: string, span: Span }} token */
  function style({ kind, span }) {
    const spelling = text.slice(...span);
    const touches = (/** @type {Span} */ [from, to]) => (from === to ? span[0] <= from && from <= span[1] : from < span[1] && span[0] < to);
    if (data.diagnostics.some((found) => found.severity === "error" && found.span && touches(found.span))) return "squiggle";
    if (/^[\d"']/.test(spelling)) return "literal";
    return kind.toLowerCase() === spelling.toLowerCase() ? "keyword" : undefined;
  }
  const words = () => [...text.matchAll(/\w+|\S/gu)].map((word) => ({ kind: "", span: /** @type {Span} */ ([word.index, word.index + word[0].length]) }));
  return (data.tokens.length ? data.tokens : words()).map((token) => ({ span: token.span, style: style(token) }));
}

// The elements of the files' names and lines, and the items of the tokens in them.
function sourceLines() {
  const text = allText();
  const tokens = styledTokens();
  /** @type {HTMLElement[]} */
  const children = [];
  /** @type {(Item & { span: Span })[]} */
  const items = [];
  let start = 0;
  let next = 0;
  for (const file of data.files) {
    if (data.files.length > 1) children.push(prose(file.name));
    file.text.split("\n").forEach((content, index) => {
      const line = html("div", { class: "line" }, html("span", { class: "number" }, index + 1));
      const end = start + content.length;
      let at = start;
      for (; next < tokens.length && tokens[next].span[0] < end; next += 1) {
        const { span, style } = tokens[next];
        const piece = html("span", { class: style }, text.slice(Math.max(span[0], start), Math.min(span[1], end)));
        line.append(html("span", { class: "faint" }, text.slice(at, Math.max(at, span[0]))), piece);
        items.push({ element: piece, span, focus: () => phraseAround(span) });
        at = Math.max(at, Math.min(span[1], end));
        if (span[1] > end + 1) break;
      }
      line.append(html("span", { class: "faint" }, text.slice(at, end)));
      children.push(line);
      start = end + 1;
    });
  }
  return { children, items };
}

export function sourcePane() {
  const { element, body } = pane("source", "Source", { enlarges: false });
  const { children, items } = sourceLines();
  const lines = children.filter((child) => child.matches(".line"));
  replace(body, children);
  link(body, items);
  body.addEventListener("pointerup", () => {
    const selection = getSelection();
    if (!selection || selection.isCollapsed) return;
    const selected = items.filter((item) => selection.containsNode(item.element.firstChild ?? item.element, true));
    if (selected.length) choose(phraseAround([selected[0].span[0], selected[selected.length - 1].span[1]]), body);
  });
  marking.step = (span, isPhrase) => {
    for (const marked of body.querySelectorAll(".current, .phrase")) marked.classList.remove("current", "phrase");
    if (!span) return;
    lines[lineOf(span)].classList.add("current");
    reveal(lines[lineOf(span)]);
    for (const item of items) if (isPhrase && within(item.span, span)) item.element.classList.add("phrase");
  };
  return element;
}

export function tokensPane() {
  const { element, body } = pane("tokens", "Tokens");
  const text = allText();
  const items = data.tokens.map(({ kind, span }) => ({
    element: html("div", { class: "line" }, `${text.slice(...span).slice(0, 24).padEnd(6)} `, html("span", { class: "faint" }, kind)),
    span,
    focus: () => phraseAround(span),
  }));
  replace(body, items.length ? items.map((item) => item.element) : [prose("There are no tokens to show.")]);
  link(body, items);
  return element;
}

export function diagnosticsPane() {
  const { element, body } = pane("diagnostics", "Diagnostics", { enlarges: false });
  /** @type {Item[]} */
  const items = data.diagnostics.map(({ severity, text, span }) => ({
    element: html("div", { class: `line ${severity}` }, text),
    span: span && [span[0], Math.max(span[1], span[0] + 1)],
  }));
  replace(body, items.map((item) => item.element));
  link(body, items);
  element.hidden = !items.length;
  return element;
}
