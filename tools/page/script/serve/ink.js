// The coloured lines that lie under the text area, which has no ink of its own.
import { html } from "../dom.js";

/** @param {(line: number) => void} onNumberClick */
export function newInk(onNumberClick) {
  const element = html("div", { "aria-hidden": true });
  /** What each line was last made from. One that is the same is not made again. @type {string[]} */
  const painted = [];

  /** @param {string} text @param {Mark[]} marks @param {(line: number) => string} classOf */
  function paint(text, marks, classOf) {
    // A space is in no other piece, so a piece is about a token.
    const styles = Array.from({ length: text.length + 1 }, (_, at) => (text[at] === " " ? " " : ""));
    for (const { from, to, style } of marks) for (let at = from; at < Math.min(to, styles.length); at += 1) styles[at] += ` ${style}`;

    const lines = text.split("\n");
    let start = 0;
    lines.forEach((content, index) => {
      /** @type {{ at: number, style: string, text: string }[]} */
      const pieces = [];
      for (let at = 0; at < content.length; at += 1) {
        const last = pieces.at(-1);
        if (last?.style === styles[start + at]) last.text += content[at];
        else pieces.push({ at, style: styles[start + at], text: content[at] });
      }
      start += content.length + 1;
      const key = JSON.stringify([classOf(index + 1), pieces]);
      if (painted[index] === key) return;
      painted[index] = key;
      const number = html("span", { class: "number", click: () => onNumberClick(index + 1) }, index + 1);
      const line = html("div", { class: `line ${classOf(index + 1)}` }, number, pieces.map((piece) => html("span", { class: piece.style.trim(), "data-at": piece.at }, piece.text)));
      if (element.children[index]) element.children[index].replaceWith(line);
      else element.append(line);
    });
    while (element.childElementCount > lines.length) element.lastChild?.remove();
    painted.length = lines.length;
  }

  /** The start of the piece that is under the pointer. @param {MouseEvent} event */
  function positionUnder({ clientX, clientY }) {
    const piece = document.elementsFromPoint(clientX, clientY).find((each) => each.hasAttribute("data-at"));
    if (!piece?.parentElement || !piece.textContent?.trim()) return null;
    return { line: [...element.children].indexOf(piece.parentElement), character: Number(piece.getAttribute("data-at")) };
  }

  /** @param {number} index Counted from 0 */
  const line = (index) => /** @type {HTMLElement} */ (element.children[index]);
  return { element, paint, positionUnder, line };
}
