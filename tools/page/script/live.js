// The page of `serve`: its choices, and the round trip that renews every pane.
import { data, html } from "./dom.js";
import { editorPane } from "./editor.js";
import { frame } from "./frame.js";
import { forgetLinks, relight } from "./links.js";
import { pane } from "./panes.js";
import { post } from "./post.js";
import { forgetPositions } from "./run.js";
import { saveControls } from "./saving.js";
import { diagnosticsPane } from "./source.js";
import { VIEWS } from "./views.js";

const PAUSE = 120;
const { start } = data;
const EMPTY = { files: [], diagnostics: [], tokens: [], tree: [], ir: [], irTree: [], passes: [], graphs: [], targets: [], phrases: null };
Object.assign(data, EMPTY);

// The user's file, and each language's examples and blank page. Each keeps its edits while another is looked at.
const ownFile = start.file && { ...start.file, language: start.language, label: start.file.name, saved: start.file.text };
const programs = [ownFile, ...start.languages.flatMap(({ name: language, extension, examples }) => [
  ...examples.map(([name, text]) => ({ language, label: name, name, text, saved: text })),
  { language, label: "a new file", name: `Main.${extension ?? "txt"}`, text: "", saved: "" },
])].filter(Boolean);
let [program, isRunShown, timer, isWaiting, isStale] = [undefined, false, undefined, false, false];

const menu = (id, label, change, names = []) => html("select", { id, "aria-label": label, title: label, change }, names.map((name) => html("option", {}, name)));
const languageMenu = menu("language", "Language", () => useLanguage([]), start.languages.map((language) => language.name));
const programMenu = menu("example", "Example", () => useProgram(programs[programMenu.value]));
const levelMenu = menu("level", "Level", ask, ["-O0", "-O1", "-O2"]);
const [optionList, stress] = [html("div"), html("input", { id: "stress", type: "checkbox", change: ask })];
const state = html("span", { id: "state", role: "status" });
const saving = saveControls(ownFile, () => program);
const inputArea = html("textarea", { rows: 1, "aria-label": "Input", placeholder: "What the program reads", spellcheck: false, input: askSoon }, start.input);
// Some languages ask a file to bear the name of its class.
const nameBox = html("input", { id: "name", "aria-label": "File name", title: "File name", spellcheck: false, input: () => {
  program.name = nameBox.value;
  askSoon();
} });
const editor = editorPane([nameBox, state, ...saving.controls], () => {
  program.text = editor.text();
  saving.show();
  askSoon();
});

function tell(text, isError = false) {
  [state.textContent, state.title, state.className] = [text, text, isError ? "error" : ""];
}

function choices() {
  const options = [...optionList.querySelectorAll("[value]:checked")].map((box) => box.value);
  return { language: program.language, name: program.name, text: program.text, level: levelMenu.selectedIndex, options, input: inputArea.value, gcStress: stress.checked, runs: isRunShown };
}

// One request is under way at a time. If anything changes meanwhile, its answer is dropped and another follows.
async function ask() {
  clearTimeout(timer);
  isStale = true;
  document.body.dataset.busy = "";
  if (isWaiting) return;
  isWaiting = true;
  while (isStale) {
    isStale = false;
    const sent = choices();
    try {
      const answer = await post("explain", sent);
      if (!isStale && sent.text === program.text) renewPage({ ...answer, hasRuns: sent.runs });
    } catch (error) {
      tell(error.message, true);
    }
  }
  isWaiting = false;
  if (data.files[0]?.text === program.text) delete document.body.dataset.busy;
}

function askSoon() {
  document.body.dataset.busy = "";
  clearTimeout(timer);
  timer = setTimeout(ask, PAUSE);
}

function renewPage(answer) {
  Object.assign(data, answer);
  if (!program.text.trim()) data.diagnostics = [];
  forgetLinks();
  tell("");
  editor.recolour();
  document.getElementById("diagnostics").replaceWith(diagnosticsPane());
  renewViews();
  editor.follow();
}

function useProgram(next) {
  program = next;
  document.title = `${program.name} · Hourglass`;
  [nameBox.value, nameBox.hidden] = [program.name, program === ownFile];
  forgetPositions();
  editor.load(program.text);
  saving.show();
  ask();
}

function useLanguage(chosen) {
  const language = start.languages[languageMenu.selectedIndex];
  const box = ([name, meaning]) => html("label", {}, html("input", { type: "checkbox", value: name, checked: chosen.includes(name) ? "" : undefined, change: ask }), ` ${name} `, html("span", { class: "faint" }, meaning));
  optionList.replaceChildren(html("label", {}, stress, " stress the collector ", html("span", { class: "faint" }, "collect at every allocation")), ...language.options.map(box));
  const own = programs.filter((each) => each.language === language.name);
  programMenu.replaceChildren(...own.map((each) => html("option", { value: programs.indexOf(each) }, each.label)));
  useProgram(own[0]);
}

const inputPane = pane("input", "Input", { enlarges: false });
inputPane.body.append(inputArea);
const optionMenu = html("details", { id: "options" }, html("summary", {}, "Options"), optionList);
document.body.classList.add("live");
document.getElementById("left").append(html("div", { class: "controls" }, languageMenu, programMenu, levelMenu, optionMenu), saving.notice, editor.element, diagnosticsPane(), inputPane.element);
const renewViews = frame("Hourglass", "live", VIEWS, {
  onOpen(name) {
    isRunShown = name === "Run";
    if (isRunShown && !data.hasRuns && program) ask();
    relight();
  },
});
document.addEventListener("click", (event) => optionMenu.contains(event.target) || optionMenu.removeAttribute("open"));
window.addEventListener("beforeunload", (event) => programs.some((each) => each.text !== each.saved) && event.preventDefault());
[languageMenu.value, levelMenu.selectedIndex] = [start.language, start.level];
useLanguage(start.options);
