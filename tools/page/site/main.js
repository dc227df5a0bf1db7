// The playground, as the site has it: the compiler is in the browser.
import { byId, html } from "../script/dom.js";
import { playground } from "../script/live/playground.js";
import { startCompiler } from "./compiler.js";
import { codeMirrorEditor } from "./editor.js";

const { compiler, worker, lessons } = byId("site").dataset;
const loading = html("p", { class: "prose", role: "status" }, "Loading the compiler…");
byId("unserved").remove();
byId("left").append(loading);

try {
  const ask = await startCompiler(String(compiler), String(worker));
  const about = await ask({ ask: "describe" });
  loading.remove();
  const { live, start } = playground({ about, ask, makeEditor: codeMirrorEditor, hasLessons: lessons !== undefined });
  // People press it from habit, and the browser would offer to save the page.
  document.addEventListener("keydown", (event) => {
    if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    live.tell("Your work is kept in this browser as you type. File has Download.");
  });
  start();
} catch (error) {
  loading.textContent = `The playground could not start: ${/** @type {Error} */ (error).message}`;
  byId("left").append(loading);
}
