// Undo and redo for a text area, by words. The browser's own goes by single characters, and forgets at each file.
import { difference } from "../live/text.js";

const MOST_EDITS = 500;

/** @param {string} first The text to begin with */
export function newHistory(first) {
  const texts = [first];
  let at = 0;
  /** Where the last edit ended, if another like it may join it. @type {{ end: number, isDeletion: boolean } | null} */
  let run = null;

  /** @param {number} direction */
  function move(direction) {
    run = null;
    if (texts[at + direction] === undefined) return null;
    at += direction;
    return { text: texts[at], caret: difference(texts[at - direction], texts[at]).newEnd };
  }

  return {
    /** Notes a new text. Characters that are typed or deleted in a row are one edit, as far as a word's end. @param {string} text @param {number} caret */
    note(text, caret) {
      const growth = text.length - texts[at].length;
      const isDeletion = growth === -1;
      const startsWord = growth === 1 && /\s\S/.test(text.slice(Math.max(0, caret - 2), caret));
      const joins = Math.abs(growth) === 1 && !startsWord && run?.isDeletion === isDeletion && run.end === caret - growth;
      texts.length = joins ? at : at + 1;
      texts.push(text);
      if (texts.length > MOST_EDITS) texts.shift();
      at = texts.length - 1;
      run = Math.abs(growth) === 1 ? { end: caret, isDeletion } : null;
    },
    undo: () => move(-1),
    redo: () => move(1),
  };
}
