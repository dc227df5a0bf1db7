// A run, stepped forward and back: by phrases of the source, or by a machine's instructions.
import { data, html, isTyping, replace, reveal, titledButton } from "./dom.js";
import { collectionSteps, machinePiles, registerCells } from "./machine.js";
import { phrasePiles, showMemory } from "./memory.js";
import { listing, NOT_REACHED, pane, prose } from "./panes.js";
import { lineOf, marking } from "./source.js";
import { replay, tapeOf } from "./tape.js";

// The way of running that is shown, and how far each has got. These outlast a change to the source.
export const remembered = {
  name: "",
  positions: /** @type {Record<string, number>} */ ({}),
  /** Whether the next view that is made is to go from the start to a breakpoint. */
  seeksBreakpoint: false,
};

// How many windows are searched for a collection at one press.
const MOST_WINDOWS = 25;

/** @returns {Way[]} */
function waysOfRunning() {
  const ways = [{ name: "source", run: data.phrases }, ...data.targets.toReversed()];
  if (!replay.replayer) return ways.filter((way) => way.run?.steps.length);
  return [...data.ir.length && replay.replayer.hasPhrases() ? [ways[0]] : [], ...data.targets.toReversed().filter((target) => target.traces)];
}

/** The pane for a recorded run's output, on a page that has no other. */
function ownOutput() {
  const { element, body } = pane("output", "Output", { enlarges: false });
  /** @param {OutputShown} output */
  function showOutput({ bytes, note, ending }) {
    const text = html("span", { id: "written" }, new TextDecoder().decode(Uint8Array.from(bytes)));
    replace(body, [text, note ? prose(note) : "", ending ? prose(html("span", { class: ending.failed ? "failure" : undefined }, ending.text)) : ""]);
    body.scrollTop = body.scrollHeight;
  }
  return { element, showOutput };
}

export function runView() {
  const { replayer } = replay;
  const ways = waysOfRunning();
  const code = pane("code", "Code", { enlarges: false });
  if (!ways.length) {
    code.body.append(prose(NOT_REACHED));
    return [code.element];
  }
  const registers = pane("registers", "Registers", { enlarges: false });
  const stack = pane("stack", "Memory");
  const output = replayer ? { element: null, showOutput: replayer.showOutput } : ownOutput();
  const machineColumn = html("div", { class: "column machine" }, code.element, registers.element);
  /** @type {HTMLInputElement} */
  const slider = html("input", { type: "range", min: 0, "aria-label": "Step", input: () => act(() => go(slider.valueAsNumber)) });
  const counter = html("output", { id: "counter" });
  const library = html("input", { type: "checkbox", change: () => show() });
  code.heading.append(html("label", { title: "Step into the runtime library, and show its frames" }, library, "library"));

  let way = ways[0];
  let tape = tapeOf(way);
  let position = 0;
  /** @type {HTMLElement[]} */
  let lines = [];
  /** @type {Set<string>} */
  let ownLabels = new Set();
  // The playground's output is a plain run's until the user steps.
  let hasStepped = !replayer;

  /** Where a step of the window is. @param {number} index @returns {{ span?: Span | null, library?: boolean, returns?: boolean }} */
  function placeAt(index) {
    const [at] = tape.run.steps[index];
    return typeof at === "number" ? way.lines?.[at] ?? {} : at;
  }

  /** @param {number} index */
  function mark(index) {
    code.body.querySelector(".current")?.classList.remove("current");
    const line = lines[Number(tape.run.steps[index][0])];
    line?.classList.add("current");
    if (line) reveal(line);
    // Inside the library, the line to show is the one that called it.
    let placed = index;
    while (placed > 0 && !placeAt(placed).span) placed -= 1;
    marking.step(placeAt(placed).span ?? null, !way.lines && !placeAt(index).returns);
  }

  // The position after the last step shows the end of the run.
  function show() {
    const { run, total, known } = tape;
    const hasEnded = position === total;
    const index = Math.min(position, total - 1) - run.first;
    const written = hasEnded ? Infinity : run.steps[index][1];
    slider.max = String(known);
    slider.value = String(position);
    const extent = total === Infinity ? "" : ` of ${total.toLocaleString("en")}${run.cut && !replayer ? " (cut)" : ""}`;
    counter.value = hasEnded ? "End" : `Step ${(position + 1).toLocaleString("en")}${extent}`;
    const ending = hasEnded ? { text: run.ending, failed: run.failed, waits: run.waits } : undefined;
    if (hasStepped) output.showOutput({ bytes: run.output.slice(0, written), note: written > run.output.length ? run.outputNote : null, ending });
    if (!total) return replace(stack.body, [prose("This program has no steps.")]);

    mark(index);
    if (way.lines) replace(registers.body, [registerCells(run, index)]);
    // A routine that is failing has jumped to a line of the library, and is still the program's own.
    const isFolded = (/** @type {number} */ line, /** @type {string} */ name) => !library.checked && Boolean(way.lines?.[line]?.library) && !ownLabels.has(`${name}:`);
    showMemory(stack.body, way.lines ? machinePiles(run, index, isFolded) : phrasePiles(run, index));
    if (!way.lines) for (const newest of stack.body.querySelectorAll(".newest")) reveal(newest);
    collector.hidden = !way.lines || !run.objects.length;
    collector.disabled = !replayer && !collectionSteps(run).length;
  }

  /** @param {number} wanted */
  async function go(wanted) {
    await tape.reach(wanted, wanted < position);
    position = Math.min(wanted, tape.total);
    remembered.positions[way.name] = position;
    if (stack.element.isConnected) show();
  }

  /** Goes to the next or the last step that is in the program's own code, and on another source line if so asked. @param {number} direction */
  async function move(direction, byLine = false) {
    const from = position < tape.total ? lineOf(placeAt(position - tape.run.first).span) : NaN;
    let next = Math.max(0, position + direction);
    for (; next > 0; next += direction) {
      await tape.reach(next, direction < 0);
      if (next >= tape.total) break;
      const place = placeAt(next - tape.run.first);
      const isPassedOver = byLine ? !place.span || lineOf(place.span) === from : place.library && !library.checked;
      if (!isPassedOver) break;
    }
    await go(next);
  }

  /** @param {Parameters<Replayer["find"]>[2]} goal */
  async function seek(goal, from = position + 1) {
    if (!replayer) return go(tape.total);
    if (goal === "end" && tape.total < Infinity) return go(tape.total);
    const isBackwards = goal === "earlier breakpoint";
    const { step, steps } = await replayer.find(way, isBackwards ? position : from, goal);
    if (step === null && !isBackwards) tape.total = steps;
    await go(step ?? (isBackwards ? 0 : steps));
  }

  // After the last move of the collector, a page that stands still goes back to the first.
  async function nextCollection() {
    for (let windows = 0; windows < MOST_WINDOWS; windows += 1) {
      const moves = collectionSteps(tape.run).map((index) => tape.run.first + index);
      const next = moves.find((step) => step > position) ?? (replayer ? undefined : moves[0]);
      if (next !== undefined) return go(next);
      if (!tape.run.cut) break;
      await tape.reach(tape.run.first + tape.run.steps.length);
    }
    await go(position);
    counter.value = "No collection is near. Options can stress the collector.";
  }

  /** Does one thing at a time. If that is stopped, the window is still the position's. @param {() => Promise<void>} action */
  async function act(action, isStep = true) {
    if (controls.hasAttribute("aria-busy")) return;
    hasStepped ||= isStep;
    controls.setAttribute("aria-busy", "true");
    const before = { tape, run: tape.run };
    await (replayer ? replayer.attempt(action) : action());
    const isLost = position < tape.run?.first || Math.min(position, tape.total - 1) >= tape.run?.first + tape.run?.steps.length;
    if (isLost && tape === before.tape) tape.run = before.run;
    controls.removeAttribute("aria-busy");
  }

  /** @param {Way} next */
  async function use(next) {
    way = next;
    tape = tapeOf(way);
    position = 0;
    remembered.name = way.name;
    switches.forEach((button, at) => button.setAttribute("aria-pressed", String(ways[at] === way)));
    machineColumn.hidden = !way.lines;
    stack.element.classList.toggle("by-phrase", !way.lines);
    lines = way.lines ? listing(code.body, way.lines) : [];
    ownLabels = new Set(way.lines?.filter((line) => !line.library).map((line) => line.text));
    if (!remembered.seeksBreakpoint) return go(remembered.positions[way.name] ?? 0);
    remembered.seeksBreakpoint = false;
    hasStepped = true;
    await go(0);
    await seek("breakpoint", 0);
  }

  /** @param {string} id @param {string} label @param {string} title @param {() => Promise<void>} action */
  const button = (id, label, title, action) => titledButton(id, label, title, () => act(() => (tape.run ? action() : go(0))));
  const switches = ways.map((each) => html("button", { id: `use-${each.name}`, click: () => act(() => use(each)) }, each.lines ? each.name.toUpperCase() : "Source"));
  const collector = button("collection", "Collector »", "Next move of the collector", nextCollection);
  const searches = [
    button("reverse", "◂ ●", "Back to the last breakpoint", () => seek("earlier breakpoint")),
    button("continue", "● ▸", "On to the next breakpoint. Click a line's number to set one.", () => seek("breakpoint")),
    button("to-cursor", "To cursor", "On to the line that the cursor is in", () => seek("cursor")),
  ];
  const controls = html("div", { id: "stepping", class: "controls" }, switches,
    button("start", "⇤", "Start", () => go(0)),
    button("line-back", "« Line", "Previous source line", () => move(-1, true)),
    button("back", "‹ Back", "Step back", () => move(-1)),
    button("forward", "Step ›", "Step forward", () => move(1)),
    button("line-forward", "Line »", "Next source line", () => move(1, true)),
    button("end", "⇥", "End", () => seek("end")),
    replayer ? searches : [], collector, slider, counter);
  collector.hidden = true;

  // Arrows are measured, so they are drawn again whenever the pane's size changes.
  new ResizeObserver(() => stack.element.offsetParent && tape.run && !controls.hasAttribute("aria-busy") && show()).observe(stack.body);
  // By then the panes are on the page.
  queueMicrotask(() => act(() => use(ways.find((each) => each.name === remembered.name) ?? ways[0]), false));
  return [controls, html("div", { class: "row" }, machineColumn, html("div", { class: "column" }, stack.element, output.element ?? []))];
}

document.addEventListener("keydown", (event) => {
  const id = { ArrowRight: event.shiftKey ? "line-forward" : "forward", ArrowLeft: event.shiftKey ? "line-back" : "back", Home: "start", End: "end" }[event.key];
  const button = id ? document.getElementById(id) : null;
  if (!button?.offsetParent || event.altKey || isTyping(event)) return;
  event.preventDefault();
  button.click();
});
