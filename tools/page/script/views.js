// The five views beside the source, which the still page and the live one share.
import { treePanes } from "./attributes.js";
import { data, html } from "./dom.js";
import { flowView } from "./flow.js";
import { choose } from "./links.js";
import { optimiserView } from "./optimiser.js";
import { linesPane } from "./panes.js";
import { runView } from "./run.js";
import { tokensPane } from "./source.js";

function stagesView() {
  const targets = data.targets.map((target) => linesPane(`target-${target.name}`, target.name.toUpperCase(), target.lines, target.absent));
  return [html("div", { class: "row" }, tokensPane(), treePanes(data.tree, "Syntax tree")), html("div", { class: "row" }, linesPane("ir", "IR", data.ir), targets)];
}

function analysisView() {
  return [html("div", { class: "row" }, treePanes(data.irTree, "The IR as a tree", "ir-"))];
}

/** @type {View[]} */
export const VIEWS = [
  ["Stages", stagesView, "Point at or select anything. In a pane, the arrow keys move."],
  ["Optimiser", optimiserView, "↑ and ↓ go through the passes."],
  ["Registers", flowView, "Choose a function, or click in the source."],
  ["Run", runView, "← and → step; with Shift, by source line."],
  ["Analysis", analysisView, "Choose a node of the IR, or click in the source."],
];

document.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
