// The site's editor, which is CodeMirror. It knows no language: colours, problems and names all come from the compiler.
import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap, completionKeymap, completionStatus, moveCompletionSelection } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentLess, indentMore } from "@codemirror/commands";
import { bracketMatching, indentService, indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, Prec, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, drawSelection, EditorView, gutterLineClass, GutterMarker, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";

import { html } from "../script/dom.js";
import { indentAfter } from "../script/live/text.js";

/** Some ranges that move with the text until they are set again. @template {import("@codemirror/state").RangeValue} V @param {import("@codemirror/state").Facet<RangeSet<V>, any>} facet */
function layer(facet) {
  /** @type {import("@codemirror/state").StateEffectType<import("@codemirror/state").Range<V>[]>} */
  const set = StateEffect.define();
  const field = StateField.define({
    create: () => /** @type {RangeSet<V>} */ (RangeSet.empty),
    update(ranges, transaction) {
      const effect = transaction.effects.findLast((each) => each.is(set));
      return effect ? RangeSet.of(effect.value, true) : ranges.map(transaction.changes);
    },
    provide: (own) => facet.from(own),
  });
  return { field, set };
}

class Breakpoint extends GutterMarker {
  elementClass = "breakpoint";
}

const decorations = /** @type {import("@codemirror/state").Facet<RangeSet<Decoration>, any>} */ (EditorView.decorations);
const LAYERS = { colours: layer(decorations), linked: layer(decorations), step: layer(decorations) };
const BREAKPOINTS = layer(gutterLineClass);

/** @param {EditorListener} listener */
function completing(listener) {
  /** @param {import("@codemirror/autocomplete").CompletionContext} context */
  async function source(context) {
    const word = context.matchBefore(/[A-Za-z_]\w*/);
    if (!word && !context.explicit && !context.matchBefore(/[A-Za-z_)]\./)) return null;
    const names = await listener.completions(context.pos);
    const options = names.map(({ name, kind, sort }) => ({ label: name, detail: kind, type: sort.toLowerCase() }));
    return { from: word?.from ?? context.pos, options, validFor: /^\w*$/ };
  }
  // Keywords are not offered, so Enter after `in` or `do` must not take a name that begins so. Tab takes the first.
  return autocompletion({ override: [source], selectOnOpen: false, defaultKeymap: false });
}

/** @param {EditorListener} listener */
function hovering(listener) {
  // A pointer that only rests where it clicked is not pointing at what is then typed.
  let isTyping = false;
  const tooltip = hoverTooltip(async (_, at, side) => {
    const lines = isTyping ? null : await listener.hover(side < 0 ? at - 1 : at);
    return lines && { pos: at, above: true, create: () => ({ dom: html("div", { class: "hover" }, lines.join("\n")) }) };
  }, { hoverTime: 500, hideOnChange: true });
  return [tooltip, EditorView.domEventObservers({ keydown: () => void (isTyping = true), pointermove: () => void (isTyping = false) })];
}

/** @param {EditorView} view */
function tab(view) {
  if (completionStatus(view.state) === "active") return acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
  if (!view.state.selection.main.empty) return indentMore(view);
  view.dispatch(view.state.replaceSelection("  "), { userEvent: "input" });
  return true;
}

/** @param {EditorListener} listener @param {string | null} comment */
function extensions(listener, comment) {
  /** @param {(view: EditorView) => unknown} action */
  const always = (action) => (/** @type {EditorView} */ view) => {
    action(view);
    return true;
  };
  /** @param {EditorView} view */
  const caret = (view) => view.state.selection.main.head;
  /** @type {number | null} */
  let pointedAt = null;
  /** @param {number | null} at */
  function pointAt(at) {
    if (at !== pointedAt) listener.pointed(at);
    pointedAt = at;
  }

  return [
    Object.values(LAYERS).map(({ field }) => field), BREAKPOINTS.field,
    lineNumbers({ domEventHandlers: { click: (view, line) => always(() => listener.toggleBreakpoint(view.state.doc.lineAt(line.from).number))(view) } }),
    history(), drawSelection(), bracketMatching(), closeBrackets(), completing(listener), hovering(listener), EditorView.lineWrapping,
    indentUnit.of("  "),
    indentService.of((context, at) => context.countColumn(indentAfter(context.lineAt(at, -1).text))),
    EditorState.languageData.of(() => [{ commentTokens: comment ? { line: comment } : {}, closeBrackets: { brackets: ["(", "[", "{"] } }]),
    EditorView.contentAttributes.of({ "aria-label": "Source", "aria-description": "Tab indents. To leave, press Escape and then Tab." }),
    Prec.high(keymap.of(completionKeymap)),
    keymap.of([
      { key: "Tab", run: tab, shift: indentLess },
      { key: "F9", run: always((view) => listener.toggleBreakpoint(view.state.doc.lineAt(caret(view)).number)) },
      { key: "F12", run: always((view) => listener.goToDefinition(caret(view))) },
      ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap,
    ]),
    EditorView.domEventHandlers({
      pointermove(event, view) {
        const at = view.posAndSideAtCoords({ x: event.clientX, y: event.clientY });
        const isOnText = event.target instanceof Element && event.target.matches(".cm-line *");
        pointAt(at && isOnText ? at.pos - (at.assoc < 0 ? 1 : 0) : null);
      },
      pointerleave: () => pointAt(null),
      click: (event, view) => void ((event.ctrlKey || event.metaKey) && listener.goToDefinition(caret(view))),
    }),
    EditorView.updateListener.of(({ state, docChanged, selectionSet }) => {
      if (docChanged) listener.edited(state.doc.toString());
      if (docChanged || selectionSet) listener.selected(state.selection.main.from, state.selection.main.to);
    }),
  ];
}

/** @param {EditorListener} listener @returns {Editor} */
export function codeMirrorEditor(listener) {
  const view = new EditorView();
  /** @type {WeakMap<WorkFile, EditorState>} */
  const states = new WeakMap();
  /** @type {WorkFile | undefined} */
  let shown;

  /** @param {Mark} mark */
  const fits = ({ from, to }) => from <= to && to <= view.state.doc.length;
  /** @param {Mark[]} marks */
  const ranges = (marks) => marks.filter((mark) => fits(mark) && mark.style && mark.from < mark.to).map(({ from, to, style }) => Decoration.mark({ class: style }).range(from, to));

  /** @param {Problem} problem @returns {import("@codemirror/lint").Diagnostic} */
  function diagnostic({ from, to, style, message, meant }) {
    /** @type {import("@codemirror/lint").Action["apply"]} */
    const apply = (_, start, end) => view.dispatch({ changes: { from: start, to: end, insert: meant ?? "" } });
    return { from, to, severity: style, message, actions: meant ? [{ name: `Write ${meant}`, apply }] : [] };
  }

  return {
    element: view.dom,
    load(file, comment) {
      if (shown) states.set(shown, view.state);
      shown = file;
      const earlier = states.get(file);
      const isSame = earlier?.doc.toString() === file.text && earlier.languageDataAt("commentTokens", 0)[0]?.line === (comment ?? undefined);
      view.setState(earlier && isSame ? earlier : EditorState.create({ doc: file.text, extensions: extensions(listener, comment) }));
    },
    decorate(colours, problems) {
      view.dispatch({ effects: LAYERS.colours.set.of(ranges(colours)) }, setDiagnostics(view.state, problems.filter(fits).map(diagnostic)));
    },
    highlight(name, marks) {
      const { field, set } = LAYERS[name];
      if (!marks.length && !view.state.field(field).size) return;
      const lines = name === "step" ? marks.filter(fits).map(({ from }) => Decoration.line({ class: "current" }).range(view.state.doc.lineAt(from).from)) : [];
      view.dispatch({ effects: set.of([...lines, ...ranges(marks)]) });
    },
    showBreakpoints(lines) {
      const { doc } = view.state;
      if (!lines.length && !view.state.field(BREAKPOINTS.field).size) return;
      view.dispatch({ effects: BREAKPOINTS.set.of(lines.filter((line) => line <= doc.lines).map((line) => new Breakpoint().range(doc.line(line).from))) });
    },
    reveal(at) {
      // Only the editor scrolls, so that a phone stays at the buttons that are being pressed.
      const { top, bottom } = view.lineBlockAt(at);
      const { scrollTop, clientHeight } = view.scrollDOM;
      if (top < scrollTop || bottom > scrollTop + clientHeight) view.scrollDOM.scrollTop = top - clientHeight / 3;
    },
    select(from, to) {
      view.focus();
      view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    },
    replace: (from, to, insert) => view.dispatch({ changes: { from, to, insert } }),
    caret: () => view.state.selection.main.head,
  };
}
