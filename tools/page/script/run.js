// A recorded run, stepped forward and back: by phrases of the source, or by a machine's instructions.
import { data, html, isTyping, replace, reveal } from "./dom.js";
import { collectionSteps, machinePiles, registerCells } from "./machine.js";
import { chains, frameElement, frameOf, pile, showMemory, slotElement, variablesOf } from "./memory.js";
import { listing, NOT_REACHED, pane, prose } from "./panes.js";
import { sourceLine, sourceTokens } from "./source.js";

// The way of running that is shown, and how far each has got. These outlast a change to the source.
const remembered = { name: undefined, positions: {} };

// A step by phrases records no more than these.
const MOST_FRAMES = 12;

// For a new program.
export function forgetPositions() {
  remembered.positions = {};
}

// The frames, oldest first, and what can be reached from them.
function phrasePiles(run, index) {
  const [{ returns, result }, , stack, , globalsAt, heapAt] = run.steps[index];
  const frames = stack.map((at) => frameOf(run, at)).reverse();
  if (result && frames.length) frames.at(-1).variables = [...frames.at(-1).variables, { name: "returns", value: result }];
  const globals = variablesOf(run, run.globals[globalsAt]);
  if (globals.length) frames.unshift({ name: "globals", variables: globals });
  const shown = frames.filter((frame, at) => frame.variables.length || frame.name !== "the program" || at === frames.length - 1);
  const boxes = shown.map(({ name, variables }, at) => frameElement(name, variables.map((variable) => slotElement(variable)), at === shown.length - 1 && !returns));
  const objects = chains(run.heaps[heapAt].map((at) => run.objects[at]), shown.flatMap((frame) => frame.variables).map((variable) => variable.value));
  return [pile(stack.length < MOST_FRAMES ? "Frames" : "The newest frames", boxes), run.objects.length ? pile("Objects", objects, "heap") : ""];
}

export function runView() {
  const ways = [{ name: "source", run: data.phrases }, ...data.targets.toReversed()].filter((way) => way.run?.steps.length);
  const [code, registers, stack, output] = [["code", "Code"], ["registers", "Registers"], ["stack", "Memory"], ["output", "Output"]].map(([id, title]) => pane(id, title, { enlarges: id === "stack" }));
  if (!ways.length) {
    code.body.append(prose(data.ir.length ? "Running…" : NOT_REACHED));
    return [code.element];
  }
  let [way, lines, marked, collecting, ownLabels] = [undefined, [], [], [], new Set()];
  const slider = html("input", { type: "range", min: 0, "aria-label": "Step", input: () => show(slider.valueAsNumber) });
  const [counter, library] = [html("output", { id: "counter" }), html("input", { type: "checkbox", change: () => show(position()) })];
  code.element.firstChild.append(html("label", { title: "Step into the runtime library, and show its frames" }, library, "into the library"));
  const position = () => Math.min(remembered.positions[way.name] ?? 0, way.run.steps.length);
  const placeAt = (index) => (way.lines ? way.lines[way.run.steps[index][0]] ?? {} : way.run.steps[index][0]);

  function mark(index) {
    for (const element of [...marked, ...document.querySelectorAll("#source :is(.current, .phrase)")]) element.classList.remove("current", "phrase");
    // Inside the library, the line to show is the one that called it.
    let placed = index;
    while (placed > 0 && !placeAt(placed).span) placed -= 1;
    marked = [way.lines && lines[way.run.steps[index][0]], sourceLine(placeAt(placed).span)].filter(Boolean);
    for (const element of marked) {
      element.classList.add("current");
      reveal(element);
    }
    if (!way.lines && !placeAt(index).returns) for (const token of sourceTokens(placeAt(index).span)) token.classList.add("phrase");
  }

  // The position after the last step shows the end of the run.
  function show(wanted) {
    const { run } = way;
    const [index, ended] = [Math.min(wanted, run.steps.length - 1), wanted === run.steps.length];
    [remembered.positions[way.name], slider.value, counter.value] = [ended ? Infinity : wanted, wanted, ended ? "End" : `Step ${wanted + 1} of ${run.steps.length}${run.cut ? " (cut)" : ""}`];
    mark(index);
    if (way.lines) replace(registers.body, [registerCells(run, index)]);
    const text = new TextDecoder().decode(Uint8Array.from(ended ? run.output : run.output.slice(0, run.steps[index][1])));
    const isPastOutput = run.outputNote && (ended || run.steps[index][1] > run.output.length);
    replace(output.body, [html("span", { id: "written" }, text), isPastOutput ? prose(run.outputNote) : "", ended ? prose(html("span", { class: run.failed ? "failure" : undefined }, run.ending)) : ""]);
    output.body.scrollTop = output.body.scrollHeight;
    // A routine that is failing has jumped to a line of the library, and is still the program's own.
    const isFolded = (line, name) => !library.checked && way.lines[line]?.library && !ownLabels.has(`${name}:`);
    showMemory(stack.body, way.lines ? machinePiles(run, index, isFolded) : phrasePiles(run, index));
    if (!way.lines) for (const newest of stack.body.querySelectorAll(".newest")) reveal(newest);
  }

  // Goes to the next or the last step that is in the program's own code, and on another source line if so asked.
  function move(direction, byLine) {
    const end = way.run.steps.length;
    const from = position() < end && sourceLine(placeAt(position()).span);
    const skips = (place) => (byLine ? !place.span || sourceLine(place.span) === from : place.library && !library.checked);
    let next = position() + direction;
    while (next > 0 && next < end && skips(placeAt(next))) next += direction;
    show(Math.max(0, Math.min(end, next)));
  }

  function use(next) {
    [way, remembered.name] = [next, next.name];
    switches.forEach((button, at) => button.setAttribute("aria-pressed", ways[at] === way));
    for (const element of [code.element, registers.element]) element.hidden = !way.lines;
    stack.element.classList.toggle("by-phrase", !way.lines);
    [lines, collecting, slider.max] = [way.lines ? listing(code.body, way.lines) : [], collectionSteps(way.run), way.run.steps.length];
    ownLabels = new Set(way.lines?.filter((line) => !line.library).map((line) => line.text));
    const title = collecting.length ? "Next move of the collector" : "No collection was recorded. Stressing the collector makes one at every allocation.";
    Object.assign(controls.querySelector("#collection"), { hidden: !way.lines || !way.run.objects.length, disabled: !collecting.length, title });
    show(position());
  }

  const switches = ways.map((each) => html("button", { id: `use-${each.name}`, click: () => use(each) }, each.lines ? each.name.toUpperCase() : "Source"));
  const actions = [
    ["start", "⇤", "Start", () => show(0)], ["line-back", "« Line", "Previous source line", () => move(-1, true)], ["back", "‹ Back", "Step back", () => move(-1)],
    ["forward", "Step ›", "Step forward", () => move(1)], ["line-forward", "Line »", "Next source line", () => move(1, true)], ["end", "⇥", "End", () => show(way.run.steps.length)],
    ["collection", "Collector »", "Next move of the collector", () => show(collecting.find((step) => step > position()) ?? collecting[0])],
  ];
  const controls = html("div", { class: "controls" }, switches, actions.map(([id, label, title, click]) => html("button", { id, title, "aria-label": title, click }, label)),
    slider, counter);
  // The first call comes when the pane is on the page. Arrows are measured, so they are drawn again at each later one.
  new ResizeObserver(() => {
    if (!stack.element.offsetParent) return;
    if (way) show(position());
    else use(ways.find((each) => each.name === remembered.name) ?? ways[0]);
  }).observe(stack.body);
  return [controls, html("div", { class: "row" }, code.element, html("div", { class: "column" }, registers.element, stack.element, output.element))];
}

document.addEventListener("keydown", (event) => {
  const id = { ArrowRight: event.shiftKey ? "line-forward" : "forward", ArrowLeft: event.shiftKey ? "line-back" : "back", Home: "start", End: "end" }[event.key];
  const button = id && document.getElementById(id);
  if (!button?.offsetParent || event.altKey || isTyping(event)) return;
  event.preventDefault();
  button.click();
});
