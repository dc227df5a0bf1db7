// The round trip that renews the views at each change.
import { data } from "../dom.js";
import { tabs } from "../frame.js";
import { forgetLinks, relight } from "../links.js";
import { prose } from "../panes.js";
import { marking } from "../source.js";
import { reportViews } from "../theory.js";
import { VIEWS } from "../views.js";

const EMPTY = { files: [], diagnostics: [], tokens: [], colours: null, tree: [], ir: [], irTree: [], passes: [], graphs: [], targets: [], phrases: null, report: null };
// These views are worked out only while they are open.
const COSTLY = ["Optimiser", "Registers", "Analysis"];
// If the last round took longer than this many milliseconds, the next waits for a pause in the typing.
const [SLOW, PAUSE] = [150, 200];

/** @param {Live} live */
export function followWork(live) {
  let timer = 0;
  let lastCost = 0;
  let isAsking = false;
  let isStale = false;
  /** What the page's data was asked for. @type {{ view: string, file?: WorkFile }} */
  let answered = { view: "" };
  /** The view to open with the next answer. @type {string | undefined} */
  let wanted;
  Object.assign(data, EMPTY);

  const views = tabs((name) => {
    if (COSTLY.includes(name) && name !== answered.view) renew();
    if (name !== "Debug") marking.step(null, false);
    relight();
  });

  /** @returns {View[]} */
  function viewsOfKind() {
    if (data.report) return reportViews(data.report);
    if (live.kind.sort === "exercise") return [["Report", () => [prose("The report comes when there is something to read, and it has no errors.")], ""]];
    // Here Run is a button, so the view of a run has another name.
    return VIEWS.filter(([name]) => name === "Run" || live.kind.sort === "program").map(([name, make, hint]) => [
      name === "Run" ? "Debug" : name,
      () => (COSTLY.includes(name) && name !== answered.view ? [prose("…")] : make()),
      hint,
    ]);
  }

  /** @param {Partial<PageData>} answer */
  function show(answer) {
    Object.assign(data, EMPTY, answer);
    if (!live.work.files.some((file) => file.text.trim())) data.diagnostics = [];
    forgetLinks();
    live.dispatchEvent(new Event("answer"));
    const all = viewsOfKind();
    views.show(all, all.find(([name]) => name.toLowerCase() === wanted?.toLowerCase())?.[0]);
    wanted = undefined;
  }

  // One question is under way at a time. If anything changes meanwhile, its answer is dropped and another follows.
  async function renew() {
    clearTimeout(timer);
    isStale = true;
    document.body.dataset.busy = "";
    if (isAsking) return;
    isAsking = true;
    while (isStale) {
      isStale = false;
      clearTimeout(timer);
      const start = performance.now();
      const asked = { view: wanted ?? views.current(), file: live.file };
      const answer = await live.ask({ ask: "explain", view: asked.view, file: live.work.files.indexOf(asked.file) }).catch((error) => error);
      if (isStale) continue;
      answered = asked;
      if (answer instanceof Error) live.tell(answer.message, true);
      show(answer instanceof Error ? {} : { ...answer, colours: asked.file === live.file ? answer.colours : null });
      lastCost = performance.now() - start;
    }
    isAsking = false;
    delete document.body.dataset.busy;
  }

  live.addEventListener("open", renew);
  live.addEventListener("change", () => {
    if (isAsking || lastCost < SLOW) return renew();
    document.body.dataset.busy = "";
    clearTimeout(timer);
    timer = window.setTimeout(renew, PAUSE);
  });
  // Another file of the same program needs only its own colours.
  live.addEventListener("file", async () => {
    const { work, file } = live;
    if (!answered.file || !work.files.includes(answered.file)) return;
    const text = file.text;
    const colours = await live.ask({ ask: "colours", file: work.files.indexOf(file) }).catch(() => null);
    if (file !== live.file || text !== file.text) return;
    data.colours = colours;
    live.dispatchEvent(new Event("colours"));
  });

  return {
    current: views.current,
    /** Makes the views anew, and opens one. @param {string | undefined} name */
    reopen(name) {
      wanted = name;
      renew();
    },
  };
}
