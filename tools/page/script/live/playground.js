// The playground: puts its parts on the page, and opens the first work. The site and `serve` each call this with a host.
import { byId, html } from "../dom.js";
import { frame } from "../frame.js";
import { pane } from "../panes.js";
import { fileMenu, shareMenu } from "./actions.js";
import { examplesOf, settingChoosers, workChoosers } from "./choosers.js";
import { setUpDebugger } from "./debugger.js";
import { editingPanes } from "./editing.js";
import { readLink } from "./link.js";
import { outputPane } from "./output.js";
import { followWork } from "./stages.js";
import { newLive } from "./state.js";
import { hasUnkeptWork, isChangedHere, keptWorks, lastCurrent, onOtherTabs } from "./works.js";

/** What the user had open last, or else the first example. @param {About} about */
function lastWork(about) {
  const name = lastCurrent();
  const kinds = about.kinds.toSorted((one, other) => Number(other.name === about.language) - Number(one.name === about.language));
  const examples = kinds.flatMap((kind) => examplesOf(about, kind).map((example) => example.work));
  const kept = keptWorks().find((work) => work.id === name && kinds.some((kind) => kind.name === work.language));
  return kept ?? examples.find((work) => work.example === name) ?? examples[0];
}

/** @param {Live} live */
function inputPane(live) {
  const { element, body } = pane("input", "Input", { enlarges: false });
  const area = html("textarea", { rows: 1, "aria-label": "Input", spellcheck: false, autocapitalize: "off", input() {
    live.work.input = area.value || null;
    live.change("content");
  } });
  body.removeAttribute("tabindex");
  body.append(area);
  live.addEventListener("open", () => {
    area.value = live.work.input ?? "";
    area.placeholder = live.kind.sort === "exercise" ? live.kind.input : "If this is empty, the program asks";
  });
  return element;
}

/** Another tab has changed or deleted the open work. What was typed in this tab is never lost by that. @param {Live} live @param {Work | null} theirs */
function meetOtherTab(live, theirs) {
  const content = (/** @type {Work} */ work) => JSON.stringify([work.input, work.files.map((file) => [file.name, file.text])]);
  if (theirs && content(theirs) === content(live.work)) return;
  if (theirs && !isChangedHere(live.work)) return live.open(theirs);
  delete live.work.id;
  live.change("content");
  live.tell(`Another tab has ${theirs ? "changed" : "deleted"} this work, so what you see here is now kept as a copy.`);
}

/** @param {Host} host */
export function playground(host) {
  const { live, status, stop } = newLive(host, host.first ?? lastWork(host.about));
  const editing = editingPanes(live);
  const output = outputPane(live, editing.showSpan);
  const stages = followWork(live);
  const restart = () => stages.reopen("Debug");
  const debug = setUpDebugger(live, { cursorLine: editing.cursorLine, showOutput: (shown) => output.showRecorded(shown, restart), restart });
  const run = html("button", { id: "run", title: "Ctrl+Enter", click: output.run }, "▶ Run");
  const lessons = host.hasLessons ? html("a", { id: "lessons", href: "lessons/index.html" }, "Lessons") : [];

  document.body.classList.add("live");
  byId("title").after(html("div", { id: "toolbar", class: "controls" }, workChoosers(live), run, debug, stop, settingChoosers(live)),
    html("div", { class: "controls" }, fileMenu(live), shareMenu(live, stages.current), lessons));
  byId("left").append(editing.source.element, editing.diagnostics, inputPane(live));
  byId("right").prepend(html("div", { id: "tab-row" }, byId("tabs"), byId("hint")));
  byId("right").append(output.element);
  editing.source.element.append(status);
  frame(host.about.title, "");

  /** Opens the work in the address, and says whether there is any. The user's own stays as it is. */
  function openLink() {
    let linked;
    try {
      linked = readLink(location.hash.slice(1), host.about);
    } catch (error) {
      live.open(live.work);
      live.tell(`${/** @type {Error} */ (error).message}.`, true);
      return true;
    }
    if (!linked) return false;
    live.open(linked.work);
    if (linked.view) stages.reopen(linked.view);
    if (linked.doubt) live.tell(linked.doubt, true);
    if (linked.runs) output.run();
    return true;
  }

  live.addEventListener("file", () => document.title = `${live.file.name} · ${host.about.title}`);
  window.addEventListener("hashchange", openLink);
  window.addEventListener("beforeunload", (event) => hasUnkeptWork() && event.preventDefault());
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    output.run();
  }, { capture: true });
  onOtherTabs((id, theirs) => id === live.work.id && live.work !== host.own && meetOtherTab(live, theirs));

  return { live, source: editing.source, start: () => openLink() || live.open(live.work) };
}
