// Plain functions of text, for both editors.

/** Text as the compiler reads it, so that its spans fit. @param {string} text */
export const plain = (text) => text.toWellFormed().replace(/^\uFEFF/, "").replaceAll(/\r\n?/g, "\n");

/** A file as people save them: UTF-8, UTF-16, and otherwise Windows-1252. @param {Uint8Array} bytes */
export function decode(bytes) {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  const unmarked = bytes.length > 1 && !bytes[0] !== !bytes[1] ? (bytes[0] ? "utf-16le" : "utf-16be") : "utf-8";
  try {
    return plain(new TextDecoder(marked ?? unmarked, { fatal: true }).decode(bytes));
  } catch {
    return plain(new TextDecoder("windows-1252").decode(bytes));
  }
}

/** Where each line starts. @param {string} text */
export const startsOfLines = (text) => [0, ...[...text.matchAll(/\n/g)].map((end) => end.index + 1)];

/** An offset as a line and a column, both from 0. @param {string} text @param {number} offset */
export function positionAt(text, offset) {
  const starts = startsOfLines(text.slice(0, offset));
  return { line: starts.length - 1, character: offset - starts[starts.length - 1] };
}

/** @param {string} text @param {{ line: number, character: number }} position */
export const offsetAt = (text, { line, character }) => (startsOfLines(text)[line] ?? text.length) + character;

/** The one piece that an edit has replaced: where it starts, and where it ends before and after. @param {string} before @param {string} after */
export function difference(before, after) {
  const most = Math.min(before.length, after.length);
  let from = 0;
  let kept = 0;
  while (from < most && before[from] === after[from]) from += 1;
  while (kept < most - from && before.at(-1 - kept) === after.at(-1 - kept)) kept += 1;
  return { from, oldEnd: before.length - kept, newEnd: after.length - kept };
}

/** Where some lines, counted from 1, are after an edit. A line goes with its first word. @param {number[]} lines @param {string} before @param {string} after */
export function movedLines(lines, before, after) {
  const { from, oldEnd, newEnd } = difference(before, after);
  const starts = startsOfLines(before);
  const moved = lines.filter((line) => line <= starts.length).map((line) => {
    const first = starts[line - 1] + Math.max(0, before.slice(starts[line - 1]).search(/\S|\n/));
    return positionAt(after, first >= oldEnd ? first + newEnd - oldEnd : Math.min(first, from)).line + 1;
  });
  return [...new Set(moved)];
}

/** Colours for what no front end has cut into tokens. @param {string} text @param {string | null} comment @returns {Mark[]} */
export function roughColours(text, comment) {
  const remark = comment ? `${comment.replaceAll(/\W/g, "\\$&")}.*` : "(?!)";
  const pattern = new RegExp(`(?<string>"(?:\\\\.|[^"\\n])*"|'(?:\\\\.|[^'\\n])')|(?<comment>${remark})|(?<number>\\b\\d\\w*)|(?<function>^\\s*\\w+:)|(?<keyword>[$%][a-z%]\\w*|(?<=\\s)\\.[a-z]+|->|::=)`, "gm");
  return [...text.matchAll(pattern)].map((found) => {
    const [style] = Object.entries(found.groups ?? {}).find(([, piece]) => piece) ?? [];
    return { from: found.index, to: found.index + found[0].length, style: `as-${style}` };
  });
}

/** How far a line after this one is indented: as far, or further after an opening bracket or `begin`. @param {string} line */
export function indentAfter(line) {
  const opens = /([({[]|\b(begin|then|else|do|loop|let|in|of))\s*$/.test(line);
  return `${line.match(/^[ \t]*/)?.[0]}${opens ? "  " : ""}`;
}

/** Where the bracket beside a place is, and its partner, if there are both. @param {string} text @param {number} caret */
export function bracketsAt(text, caret) {
  const BRACKETS = "([{}])";
  const first = [caret - 1, caret].find((at) => text[at] && BRACKETS.includes(text[at]));
  if (first === undefined) return [];
  const index = BRACKETS.indexOf(text[first]);
  const partner = BRACKETS.at(-1 - index);
  let depth = 0;
  for (let at = first; text[at] !== undefined; at += index < BRACKETS.length / 2 ? 1 : -1) {
    if (text[at] === text[first]) depth += 1;
    if (text[at] === partner) depth -= 1;
    if (depth === 0) return [first, at];
  }
  return [];
}
