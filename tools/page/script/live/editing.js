// The source pane. It joins an editor, which knows one file, to the compiler and the other panes, which know them all.
import { data, html, titledButton } from "../dom.js";
import { choose, lighting, point } from "../links.js";
import { pane } from "../panes.js";
import { marking, phraseAround } from "../source.js";
import { fileControls } from "./files.js";
import { movedLines, offsetAt, positionAt, roughColours, startsOfLines } from "./text.js";

/** @param {Live} live */
export function editingPanes(live) {
  // Whether the page's data is that of the text as it is now. If not, none of its spans can be trusted.
  let isFresh = false;
  const fileIndex = () => live.work.files.indexOf(live.file);

  /** Where a file starts among the spans. @param {WorkFile} file */
  const startOf = (file) => live.work.files.slice(0, live.work.files.indexOf(file)).reduce((start, each) => start + each.text.length + 1, 0);

  /** A span as a piece of one of the user's files. @param {Span | null | undefined} span */
  function locate(span) {
    // A pattern that is compared with is a file too, but not one of these.
    const file = span && live.work.files.find((each) => span[0] <= startOf(each) + each.text.length);
    return span && file ? { file, from: span[0] - startOf(file), to: Math.min(span[1] - startOf(file), file.text.length) } : null;
  }

  /** @param {Span | null | undefined} span @param {string} style @returns {Mark[]} */
  function marksOf(span, style) {
    const place = isFresh ? locate(span) : null;
    return place?.file === live.file ? [{ from: place.from, to: place.to, style }] : [];
  }

  /** The phrase of the tokens that a piece of the file touches, or else its line. @param {number} from @param {number} to @returns {Span | null} */
  function phraseAt(from, to) {
    const { text } = live.file;
    const start = startOf(live.file);
    if (!data.tokens.length) return [start + text.lastIndexOf("\n", from - 1) + 1, start + (`${text}\n`).indexOf("\n", to)];
    const touches = (/** @type {Span} */ span) => (from === to ? span[0] <= start + from && start + from <= span[1] : span[0] < start + to && start + from < span[1]);
    const touched = data.tokens.map((token) => token.span).filter((span) => span[0] < span[1] && touches(span));
    if (!touched.length) return null;
    const last = touched[touched.length - 1];
    return phraseAround(from === to ? touched.find((span) => /\w/.test(text[span[0] - start])) ?? last : [touched[0][0], last[1]]);
  }

  /** What cannot be answered is only not shown. @param {string} ask @param {number} at */
  const askAt = (ask, at) => live.ask({ ask, file: fileIndex(), position: positionAt(live.file.text, at) }).catch(() => null);

  /** @param {WorkFile} file @param {number} from @param {number} to */
  function goTo(file, from, to) {
    if (file !== live.file) live.showFile(file);
    source.fold(false);
    editor.select(from, to);
  }

  /** @type {Span} */
  let selection = [0, 0];
  const followSelection = () => isFresh && editor.element.contains(document.activeElement) && choose(phraseAt(...selection), source.body);

  /** @type {Editor} */
  const editor = live.host.makeEditor({
    edited(text) {
      live.file.breakpoints = movedLines(live.file.breakpoints, live.file.text, text);
      live.file.text = text;
      live.change("content");
    },
    selected(from, to) {
      selection = [from, to];
      followSelection();
    },
    pointed: (at) => isFresh && point(at === null ? null : phraseAt(at, at + 1)),
    toggleBreakpoint(line) {
      const { breakpoints } = live.file;
      live.file.breakpoints = breakpoints.includes(line) ? breakpoints.filter((each) => each !== line) : [...breakpoints, line];
      editor.showBreakpoints(live.file.breakpoints);
      live.tell(`Line ${line} has ${breakpoints.includes(line) ? "no" : "a"} breakpoint.`);
      live.dispatchEvent(new Event("breakpoints"));
    },
    hover: (at) => askAt("hover", at),
    completions: async (at) => await askAt("completions", at) ?? [],
    async goToDefinition(at) {
      const found = await askAt("definition", at);
      const file = found && live.work.files[found.file];
      if (file) goTo(file, offsetAt(file.text, found.range.start), offsetAt(file.text, found.range.end));
      else live.tell("There is no name here that the program declares.");
    },
  });

  const files = fileControls(live);
  const source = pane("source", "Source", { enlarges: false, extra: files.inHeading });
  source.body.removeAttribute("tabindex");
  source.body.append(editor.element);
  source.body.before(files.tabs);
  const diagnostics = pane("diagnostics", "Diagnostics", { enlarges: false });
  diagnostics.element.hidden = true;
  diagnostics.body.setAttribute("aria-live", "polite");

  /** @param {Diagnostic} diagnostic */
  function diagnosticRow({ severity, text, help, meant, span }) {
    const place = locate(span);
    const said = help && !text.includes(help) ? `${text}; ${help}` : text;
    const row = html("div", { class: `problem ${severity}` }, html("button", { class: "choice", click: () => isFresh && place && goTo(place.file, place.from, place.to) }, said));
    if (!meant || !place) return row;
    row.append(titledButton("", "Fix", `Write ${meant}`, () => {
      if (!isFresh) return;
      goTo(place.file, place.from, place.to);
      editor.replace(place.from, place.to, meant);
    }));
    return row;
  }

  function decorate() {
    const { text } = live.file;
    const starts = startsOfLines(text);
    const known = data.colours?.map(([line, column, length, sort]) => ({ from: starts[line] + column, to: starts[line] + column + length, style: `as-${sort.toLowerCase()}` }));
    const problems = data.diagnostics.flatMap(({ severity, message, help, meant, span }) => marksOf(span, "")
      .map((mark) => ({ ...mark, style: severity, message: help ? `${message}; ${help}` : message, meant })));
    editor.decorate(known?.length ? known : roughColours(text, live.kind.comment), problems);
  }

  live.addEventListener("file", () => {
    editor.load(live.file, live.kind.comment);
    editor.showBreakpoints(live.file.breakpoints);
    editor.decorate(roughColours(live.file.text, live.kind.comment), []);
  });
  for (const event of ["open", "change"]) {
    live.addEventListener(event, () => {
      isFresh = false;
      editor.showBreakpoints(live.file.breakpoints);
      editor.highlight("linked", []);
      editor.highlight("step", []);
    });
  }
  live.addEventListener("colours", () => isFresh && decorate());
  live.addEventListener("answer", () => {
    isFresh = true;
    decorate();
    const rows = data.diagnostics.map(diagnosticRow);
    // A screen reader says again whatever is put in again.
    if (rows.length || diagnostics.body.childElementCount) diagnostics.body.replaceChildren(...rows);
    diagnostics.element.hidden = !rows.length;
    followSelection();
  });

  lighting.inEditor = (span, scrolls) => {
    const marks = marksOf(span, "linked");
    editor.highlight("linked", marks);
    if (scrolls && marks.length) editor.reveal(marks[0].from);
  };
  marking.step = (span, isPhrase) => {
    const place = isFresh ? locate(span) : null;
    const isEditing = editor.element.contains(document.activeElement);
    if (place && place.file !== live.file && !isEditing) live.showFile(place.file);
    const marks = marksOf(span, isPhrase ? "phrase" : "");
    editor.highlight("step", marks);
    if (marks.length && !isEditing) editor.reveal(marks[0].from);
  };

  /** Selects a span, if it is in one of the user's files. @param {Span | null | undefined} span */
  function showSpan(span) {
    const place = locate(span);
    if (place) goTo(place.file, place.from, place.to);
  }
  const cursorLine = () => ({ file: fileIndex(), line: positionAt(live.file.text, editor.caret()).line + 1 });
  return { source, diagnostics: diagnostics.element, showSpan, cursorLine };
}
