// The page: the source on the left, and one of five views on the right. A view is made when it is first opened.
import { data, html } from "./dom.js";
import { flowView } from "./flow.js";
import { choose, relight } from "./links.js";
import { optimiserView } from "./optimiser.js";
import { linesPane } from "./panes.js";
import { runView } from "./run.js";
import { diagnosticsPane, sourcePane, tokensPane } from "./source.js";
import { treePanes } from "./tree.js";

function stagesView() {
  const targets = data.targets.map((target) => linesPane(`target-${target.name}`, target.name.toUpperCase(), target.lines, target.absent));
  return [html("div", { class: "row" }, tokensPane(), treePanes(data.tree, "Syntax tree")), html("div", { class: "row" }, linesPane("ir", "IR", data.ir), targets)];
}

function analysisView() {
  return [html("div", { class: "row" }, treePanes(data.irTree, "The IR as a tree", "ir-"))];
}

const views = [
  ["Stages", stagesView, "Point at or select anything. In a pane, the arrow keys move."],
  ["Optimiser", optimiserView, "↑ and ↓ go through the passes."],
  ["Registers", flowView, "Choose a function, or click in the source."],
  ["Run", runView, "← and → step; with Shift, by source line."],
  ["Analysis", analysisView, "Choose a node of the IR, or click in the source."],
].filter(([name]) => name === "Run" || !data.onlyRun).map(([name, make, hint], index) => {
  const tab = html("button", { id: `tab-${name.toLowerCase()}`, role: "tab", title: `Key ${index + 1}`, click: () => open(index) }, name);
  return { make, hint, tab, element: html("div", { class: "view", role: "tabpanel", "aria-label": name }) };
});

function open(chosen) {
  views.forEach((view, index) => {
    view.tab.setAttribute("aria-selected", index === chosen);
    view.element.hidden = index !== chosen;
  });
  const { make, hint, element } = views[chosen];
  if (!element.childElementCount) element.append(...make());
  document.getElementById("hint").textContent = hint;
  relight();
}

function zoom(factor) {
  const root = document.documentElement;
  root.style.fontSize = `${Math.min(32, Math.max(9, parseFloat(getComputedStyle(root).fontSize) * factor))}px`;
}

for (const target of data.targets) target.lines.isCode = true;
const ownFiles = data.files.filter((file) => !file.library);
const names = ownFiles.map((file) => file.name.split(/[/\\]/).at(-1)).join(", ");
document.title = `${names} · Hourglass`;
document.getElementById("title").replaceChildren(names, html("small", {}, ` ${[data.language, data.level].filter(Boolean).join(", ")}`));
document.getElementById("left").append(sourcePane(), diagnosticsPane());
document.getElementById("tabs").append(...views.map((view) => view.tab));
document.getElementById("views").append(...views.map((view) => view.element));
document.getElementById("smaller").addEventListener("click", () => zoom(1 / 1.15));
document.getElementById("larger").addEventListener("click", () => zoom(1.15));
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (views[event.key - 1]) open(event.key - 1);
  if (event.key === "Escape") choose(null);
});
open(0);
