// A source that can be edited: a text area with no ink of its own, over the same coloured and linked lines as ever.
import { html } from "./dom.js";
import { choose, link } from "./links.js";
import { pane } from "./panes.js";
import { phraseAround, sourceLines, styledTokens } from "./source.js";

// Until the server answers, the tokens on either side of an edit keep their colours, and what was typed is plain.
function shifted(all, before, after) {
  const tokens = all.filter(({ span }) => span[0] < span[1]);
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head += 1;
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail += 1;
  const later = tokens.filter(({ span }) => span[0] >= before.length - tail).map(({ span, style }) => ({ span: span.map((at) => at + after.length - before.length), style }));
  const earlier = tokens.filter(({ span }) => span[1] <= head);
  const cut = tokens.filter(({ span }) => span[1] > head && span[0] < before.length - tail);
  const typed = [Math.min(head, cut[0]?.span[0] ?? head), Math.max(before.length - tail, cut.at(-1)?.span[1] ?? 0) + after.length - before.length];
  return [...earlier, { span: typed }, ...later];
}

export function editorPane(extra, onEdit) {
  const { element, body } = pane("source", "Source", { enlarges: false, extra });
  const [ink, area] = [html("div", { "aria-hidden": true }), html("textarea", { id: "text", "aria-label": "Source", spellcheck: false, autocapitalize: "off" })];
  body.removeAttribute("tabindex");
  body.append(html("div", { class: "editor" }, ink, area));
  let [text, tokens, isFresh] = ["", [], false];

  function paint() {
    const [lines, items] = sourceLines([{ text }], tokens);
    ink.replaceChildren(...lines);
    link(body, items, { arrows: false });
    area.scrollTop = 0;
  }

  // The other panes follow the selection, or the token at the caret.
  function follow() {
    const { selectionStart: from, selectionEnd: to } = area;
    const touched = tokens.filter(({ span }) => span[0] < span[1] && (from === to ? span[0] <= from && from <= span[1] : span[0] < to && from < span[1]));
    const word = touched.find(({ span }) => /\w/.test(text[span[0]])) ?? touched.at(-1);
    const [first, last] = from === to ? [word, word] : [touched[0], touched.at(-1)];
    if (isFresh && document.activeElement === area) choose(first ? phraseAround([first.span[0], last.span[1]]) : null, body);
  }

  area.addEventListener("input", () => {
    [tokens, text, isFresh] = [shifted(tokens, text, area.value), area.value, false];
    paint();
    onEdit();
  });
  area.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    // This is the one way to insert text that can be undone.
    document.execCommand("insertText", false, `\n${area.value.slice(0, area.selectionStart).split("\n").at(-1).match(/^\s*/)[0]}`);
  });
  area.addEventListener("keyup", (event) => event.key !== "Escape" && follow());
  area.addEventListener("pointerup", follow);

  return {
    element,
    follow,
    text: () => text,
    load(next) {
      area.value = next;
      [text, tokens, isFresh] = [area.value, [{ span: [0, next.length] }], false];
      paint();
    },
    // The page's data is now that of this text.
    recolour() {
      [tokens, isFresh] = [styledTokens(), true];
      paint();
    },
  };
}
