// The page: the source on the left, and one of five views on the right.
import { data, html } from "./dom.js";
import { flowView } from "./flow.js";
import { frame } from "./frame.js";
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
].filter(([name]) => name === "Run" || !data.onlyRun);

for (const target of data.targets) target.lines.isCode = true;
const names = data.files.filter((file) => !file.library).map((file) => file.name.split(/[/\\]/).at(-1)).join(", ");
document.getElementById("left").append(sourcePane(), diagnosticsPane());
document.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
frame(names, [data.language, data.level].filter(Boolean).join(", "), views, { onOpen: relight });
