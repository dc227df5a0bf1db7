// `serve`'s editor: a plain text area, which needs nothing but Rust to build.
import { html, reveal } from "../dom.js";
import { bracketsAt, difference, indentAfter, offsetAt, positionAt } from "../live/text.js";
import { newHistory } from "./history.js";
import { newInk } from "./ink.js";
import { completionPopup } from "./popup.js";

const INDENT = "  ";
const HOVER_DELAY = 300;

/** Until the compiler answers, the marks on either side of an edit stay. @template {Mark} M @param {M[]} marks @param {ReturnType<typeof difference>} edit */
function shifted(marks, { from, oldEnd, newEnd }) {
  const later = marks.filter((mark) => mark.from >= oldEnd).map((mark) => ({ ...mark, from: mark.from + newEnd - oldEnd, to: mark.to + newEnd - oldEnd }));
  return [...marks.filter((mark) => mark.to <= from && mark.from < oldEnd), ...later];
}

/** @param {EditorListener} listener @returns {Editor} */
export function textAreaEditor(listener) {
  const area = html("textarea", { id: "text", "aria-label": "Source", "aria-description": "Tab indents. To leave, press Escape and then Tab.", spellcheck: false, autocapitalize: "off" });
  const ink = newInk(listener.toggleBreakpoint);
  const popup = completionPopup(area, replace);
  /** @type {WeakMap<WorkFile, ReturnType<typeof newHistory>>} */
  const histories = new WeakMap();
  let history = newHistory("");
  let text = "";
  let comment = "";
  let tabLeaves = false;
  let hoverTimer = 0;
  const shown = {
    colours: /** @type {Mark[]} */ ([]), problems: /** @type {Problem[]} */ ([]), linked: /** @type {Mark[]} */ ([]), step: /** @type {Mark[]} */ ([]),
    breakpoints: /** @type {number[]} */ ([]),
  };

  function paint() {
    const current = shown.step.length ? positionAt(text, shown.step[0].from).line + 1 : 0;
    // A problem with no length is shown at the character before it.
    const squiggles = shown.problems.map(({ from, to, style }) => ({ from: from < to ? from : Math.max(0, from - 1), to: Math.max(to, 1), style: `${style}-squiggle` }));
    const classOf = (/** @type {number} */ line) => `${line === current ? "current" : ""} ${shown.breakpoints.includes(line) ? "breakpoint" : ""}`;
    const brackets = document.activeElement === area ? bracketsAt(text, area.selectionStart).map((at) => ({ from: at, to: at + 1, style: "partner" })) : [];
    ink.paint(text, [...shown.colours, ...squiggles, ...brackets, ...shown.linked, ...shown.step], classOf);
    area.scrollTop = 0;
  }

  function tellOfEdit() {
    const edit = difference(text, area.value);
    shown.colours = shifted(shown.colours, edit);
    shown.problems = shifted(shown.problems, edit);
    text = area.value;
    paint();
    listener.edited(text);
    listener.selected(area.selectionStart, area.selectionEnd);
  }

  function tellOfSelection() {
    paint();
    listener.selected(area.selectionStart, area.selectionEnd);
  }

  function noteEdit() {
    history.note(area.value, area.selectionEnd);
    tellOfEdit();
  }

  /** @param {number} from @param {number} to @param {string} inserted @param {SelectionMode} selects */
  function replace(from, to, inserted, selects = "end") {
    area.setRangeText(inserted, from, to, selects);
    noteEdit();
    revealAt(area.selectionEnd);
  }

  /** @param {number} at */
  const revealAt = (at) => reveal(ink.line(positionAt(text, at).line));
  const lineStart = () => text.slice(0, area.selectionStart).lastIndexOf("\n") + 1;

  /** Changes the lines that the selection touches. @param {(lines: string[]) => string[]} change */
  function changeLines(change) {
    const { selectionStart: from, selectionEnd: to } = area;
    const end = `${text}\n`.indexOf("\n", to > from && text[to - 1] === "\n" ? to - 1 : to);
    replace(lineStart(), end, change(text.slice(lineStart(), end).split("\n")).join("\n"), from === to ? "end" : "select");
  }

  /** @param {string[]} lines */
  function toggleComments(lines) {
    const areComments = lines.every((line) => !line.trim() || line.trimStart().startsWith(comment));
    const without = (/** @type {string} */ line) => line.replace(line.trimStart().startsWith(`${comment} `) ? `${comment} ` : comment, "");
    return lines.map((line) => (areComments ? without(line) : line.replace(/\S/, (first) => `${comment} ${first}`)));
  }

  /** @param {{ text: string, caret: number } | null} earlier */
  function restore(earlier) {
    if (!earlier) return;
    area.value = earlier.text;
    area.setSelectionRange(earlier.caret, earlier.caret);
    tellOfEdit();
    revealAt(earlier.caret);
  }

  async function complete() {
    const line = ink.line(positionAt(text, area.selectionStart).line);
    const completions = await listener.completions(area.selectionStart);
    if (document.activeElement === area) popup.open(completions, line.offsetTop + line.offsetHeight);
  }

  /** What a key does, if it does anything but what it always does. @param {KeyboardEvent} event */
  function commandFor({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    const { selectionStart: from, selectionEnd: to } = area;
    /** @type {Record<string, (() => unknown) | false>} */
    const withControl = {
      z: () => restore(shiftKey ? history.redo() : history.undo()),
      y: () => restore(history.redo()),
      "/": comment !== "" && (() => changeLines(toggleComments)),
      " ": complete,
    };
    /** @type {Record<string, (() => unknown) | false>} */
    const alone = {
      Enter: () => replace(from, to, `\n${indentAfter(text.slice(lineStart(), from))}`),
      Tab: !tabLeaves && (() => {
        if (shiftKey) changeLines((lines) => lines.map((line) => line.replace(/^( {1,2}|\t)/, "")));
        else if (text.slice(from, to).includes("\n")) changeLines((lines) => lines.map((line) => line && INDENT + line));
        else replace(from, to, INDENT);
      }),
      F9: () => listener.toggleBreakpoint(positionAt(text, from).line + 1),
      F12: () => listener.goToDefinition(from),
    };
    if (altKey) return false;
    return ctrlKey || metaKey ? withControl[key.toLowerCase()] : alone[key];
  }

  area.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const command = popup.takes(event.key) ? () => {} : commandFor(event);
    if (event.key !== "Shift") tabLeaves = event.key === "Escape";
    if (!command) return;
    event.preventDefault();
    command();
  });
  area.addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history")) return;
    event.preventDefault();
    restore(event.inputType === "historyUndo" ? history.undo() : history.redo());
  });
  area.addEventListener("input", (event) => {
    noteEdit();
    if (event instanceof InputEvent && event.data === "." && /[a-z_)]\.$/i.test(text.slice(0, area.selectionStart).slice(-2))) complete();
  });
  area.addEventListener("keyup", (event) => event.key !== "Escape" && tellOfSelection());
  area.addEventListener("pointerup", (event) => {
    tellOfSelection();
    if (event.ctrlKey || event.metaKey) listener.goToDefinition(area.selectionStart);
  });

  /** @type {number | null} */
  let pointedAt = null;
  /** @param {number | null} at */
  function pointAt(at) {
    if (at === pointedAt) return;
    pointedAt = at;
    listener.pointed(at);
    clearTimeout(hoverTimer);
    area.title = "";
    if (at === null) return;
    hoverTimer = window.setTimeout(async () => {
      const problems = shown.problems.filter(({ from, to }) => from <= at && at <= to).map((problem) => problem.message);
      const lines = await listener.hover(at);
      if (at === pointedAt) area.title = [...problems, ...lines ?? []].join("\n");
    }, HOVER_DELAY);
  }
  area.addEventListener("pointermove", (event) => {
    const position = ink.positionUnder(event);
    pointAt(position && offsetAt(text, position));
  });
  area.addEventListener("pointerleave", () => pointAt(null));

  return {
    element: html("div", { class: "editor" }, ink.element, area, popup.element),
    load(file, mark) {
      history = histories.get(file) ?? newHistory(file.text);
      histories.set(file, history);
      comment = mark ?? "";
      area.value = text = file.text;
      area.setSelectionRange(0, 0);
      Object.assign(shown, { colours: [], problems: [], linked: [], step: [] });
      paint();
    },
    decorate(colours, problems) {
      Object.assign(shown, { colours, problems });
      paint();
    },
    highlight(layer, marks) {
      if (!marks.length && !shown[layer].length) return;
      shown[layer] = marks;
      paint();
    },
    showBreakpoints(lines) {
      if (String(lines) === String(shown.breakpoints)) return;
      shown.breakpoints = lines;
      paint();
    },
    reveal: revealAt,
    select(from, to) {
      area.focus({ preventScroll: true });
      area.setSelectionRange(from, to);
      revealAt(from);
    },
    replace,
    caret: () => area.selectionStart,
  };
}
