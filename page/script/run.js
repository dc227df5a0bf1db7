// A recorded run, stepped forward and back.
import { data, html, replace, reveal } from "./dom.js";
import { listing, NOT_REACHED, pane, prose } from "./panes.js";
import { sourceLine } from "./source.js";

const number = (value) => (value >= 0x400000 && value % 4 === 0 ? `0x${value.toString(16)}` : String(value));

// Steps hold only the registers that changed, so a step's registers are those of every step up to it.
function registersAt({ steps }, index) {
  const values = [];
  for (let at = 0; at <= index; at += 1) for (const [register, value] of steps[at][3]) values[register] = value;
  return values;
}

function frameElement([name, base, words], frames) {
  const rows = words.map(([address, value, role]) => {
    const target = role.endsWith("link") && (frames.find((frame) => frame[1] === value)?.[0] ?? "an older frame");
    return html("div", { class: "line" }, html("span", { class: "faint" }, number(address).padStart(5)), ` ${number(value).padStart(7)} `,
      html("span", { class: target ? "link" : "faint" }, target ? `${role} → ${target} at ${value}` : role));
  });
  // The top of the stack is drawn at the top, whichever way it grows.
  return html("div", { class: "frame" }, html("h3", {}, name, html("span", { class: "faint" }, words.length ? "" : " (no words)")), base < 0x400000 ? rows.reverse() : rows);
}

export function runView() {
  const machines = data.targets.filter((target) => target.run?.steps.length).reverse();
  const [code, registers, stack, output] = [["code", "Code"], ["registers", "Registers"], ["stack", "Stack"], ["output", "Output"]].map(([id, title]) => pane(id, title, { enlarges: false }));
  if (!machines.length) {
    code.body.append(prose(NOT_REACHED));
    return [code.element];
  }
  let [machine, lines, marked] = [undefined, [], []];
  const slider = html("input", { type: "range", min: 0, "aria-label": "Step", input: () => show(slider.valueAsNumber) });
  const [counter, library] = [html("output", { id: "counter" }), html("input", { type: "checkbox" })];
  const lineAt = (index) => machine.lines[machine.run.steps[index][0]] ?? {};

  // The position after the last step shows the end of the run.
  function show(position) {
    const { run } = machine;
    const [index, ended] = [Math.min(position, run.steps.length - 1), position === run.steps.length];
    const [line, written, frames, changed] = run.steps[index];
    [machine.position, slider.value, counter.value] = [position, position, ended ? "End" : `Step ${position + 1} of ${run.steps.length}${run.cut ? " (cut)" : ""}`];
    for (const element of marked) element.classList.remove("current");
    marked = [lines[line], sourceLine(lineAt(index).span)].filter(Boolean);
    for (const element of marked) {
      element.classList.add("current");
      reveal(element);
    }
    const cells = registersAt(run, index).map((value, at) => html("div", { class: index && changed.some(([register]) => register === at) ? "near" : undefined },
      html("span", { class: "faint" }, run.registers[at].padEnd(4)), number(value)));
    replace(registers.body, [html("div", { class: "cells" }, cells.filter((_, at) => machine.used.has(at)))]);
    const stacked = frames.map((frame) => run.frames[frame]);
    replace(stack.body, stacked.map((frame) => frameElement(frame, stacked)));
    const text = new TextDecoder().decode(Uint8Array.from(ended ? run.output : run.output.slice(0, written)));
    replace(output.body, [html("span", { id: "written" }, text), ended ? prose(run.ending) : ""]);
    output.body.scrollTop = output.body.scrollHeight;
  }

  // Goes to the next or the last step that is in the program's own code, and on another source line if so asked.
  function move(direction, byLine) {
    const end = machine.run.steps.length;
    const from = machine.position < end && sourceLine(lineAt(machine.position).span);
    const skips = (line) => (byLine ? !line.span || sourceLine(line.span) === from : line.library && !library.checked);
    let position = machine.position + direction;
    while (position > 0 && position < end && skips(lineAt(position))) position += direction;
    show(Math.max(0, Math.min(end, position)));
  }

  function use(next) {
    machine = next;
    machine.used ??= new Set(machine.run.steps.flatMap((step, index) => step[3].filter(([, value]) => index || value || machine.run.registers.length < 8).map(([register]) => register)));
    switches.forEach((button, at) => button.setAttribute("aria-pressed", machines[at] === machine));
    [lines, slider.max] = [listing(code.body, machine.lines), machine.run.steps.length];
    show(machine.position ?? 0);
  }

  const switches = machines.map((target) => html("button", { id: `use-${target.name}`, click: () => use(target) }, target.name.toUpperCase()));
  const actions = [
    ["start", "⇤", "Start", () => show(0)], ["line-back", "« Line", "Previous source line", () => move(-1, true)], ["back", "‹ Back", "Step back", () => move(-1)],
    ["forward", "Step ›", "Step forward", () => move(1)], ["line-forward", "Line »", "Next source line", () => move(1, true)], ["end", "⇥", "End", () => show(machine.run.steps.length)],
  ];
  const controls = html("div", { class: "controls" }, switches, actions.map(([id, label, title, click]) => html("button", { id, title, "aria-label": title, click }, label)),
    slider, counter, html("label", {}, library, "into the library"));
  document.addEventListener("keydown", (event) => {
    const id = { ArrowRight: event.shiftKey ? "line-forward" : "forward", ArrowLeft: event.shiftKey ? "line-back" : "back", Home: "start", End: "end" }[event.key];
    if (!id || !controls.offsetParent || event.altKey) return;
    event.preventDefault();
    document.getElementById(id).click();
  });
  requestAnimationFrame(() => use(machines[0]));
  return [controls, html("div", { class: "row" }, code.element, html("div", { class: "column" }, registers.element, stack.element, output.element))];
}
