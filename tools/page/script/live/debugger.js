// Lets the view of a run go anywhere in it, by asking the compiler to run the program again.
import { html } from "../dom.js";
import { remembered } from "../run.js";
import { replay } from "../tape.js";

const WINDOW = 1500;

/**
 * Gives the button that runs to a breakpoint.
 * @param {Live} live
 * @param {{ cursorLine(): { file: number, line: number }, showOutput(output: OutputShown): void, restart(): void }} page
 */
export function setUpDebugger(live, page) {
  const byPhrases = live.host.about.targets.find((target) => target.followsPhrases)?.name;
  const targetOf = (/** @type {Way} */ way) => (way.lines ? way.name : byPhrases);
  const breakpoints = () => live.work.files.flatMap((each, file) => each.breakpoints.map((line) => ({ file, line })));
  const windowSize = Math.min(WINDOW, live.host.mostSteps ?? WINDOW);
  // It ends whatever is being asked about a program that has since changed.
  let outdated = new AbortController();
  let stop = outdated.signal;

  replay.replayer = {
    windowSize,
    hasPhrases: () => byPhrases !== undefined,
    record: (way, first) => live.ask({ ask: "record", target: targetOf(way), first, steps: windowSize }, { signal: stop }),
    find(way, from, goal) {
      const lines = goal === "end" ? [] : goal === "cursor" ? [page.cursorLine()] : breakpoints();
      return live.ask({ ask: "find", target: targetOf(way), from, backwards: goal === "earlier breakpoint", lines }, { signal: stop });
    },
    async attempt(action) {
      try {
        await live.stoppably((signal) => {
          stop = AbortSignal.any([signal, outdated.signal]);
          return action();
        });
      } catch (error) {
        const { name, message } = /** @type {Error} */ (error);
        if (name !== "AbortError") live.tell(message, true);
      }
    },
    showOutput: page.showOutput,
  };

  const button = html("button", { id: "debug", title: "Run from the start to the first breakpoint", click() {
    live.typed = { text: "", isEnded: false };
    remembered.name = live.work.target === byPhrases ? "source" : live.work.target;
    remembered.seeksBreakpoint = true;
    page.restart();
  } }, "● Debug");
  for (const event of ["open", "change", "breakpoints"]) live.addEventListener(event, () => button.hidden = !breakpoints().length || live.kind.sort === "exercise");
  for (const event of ["open", "change", "answer"]) {
    live.addEventListener(event, () => {
      outdated.abort();
      outdated = new AbortController();
    });
  }
  live.addEventListener("open", () => remembered.positions = {});
  return button;
}
