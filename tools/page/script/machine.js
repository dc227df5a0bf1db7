// A machine at one step: its registers, its stack and its heap, with the names and values of the source.
import { html } from "./dom.js";
import { brief, frameElement, frameOf, inWords, number, objectElement, pile, slotElement, variablesOf } from "./memory.js";

// Steps hold only the registers that changed, so a step's registers are those of every step up to it.
/** @param {Recording} run @param {number} index */
function registersAt({ steps }, index) {
  /** @type {number[]} */
  const values = [];
  for (let at = 0; at <= index; at += 1) for (const [register, value] of steps[at][3]) values[register] = value;
  return values;
}

/** @type {WeakMap<Recording, Set<number>>} */
const usedRegisters = new WeakMap();

// Of a machine's many registers, only those that the run uses are shown.
/** @param {Recording} run @param {number} index */
export function registerCells(run, index) {
  const isUsed = (/** @type {number} */ at, /** @type {number} */ value) => at > 0 || value !== 0 || run.registers.length < 8;
  const used = usedRegisters.get(run) ?? new Set(run.steps.flatMap((step, at) => step[3].filter(([, value]) => isUsed(at, value)).map(([register]) => register)));
  usedRegisters.set(run, used);
  const [, , frames, changed] = run.steps[index];
  const variables = frames.length ? frameOf(run, frames[0]).variables : [];
  /** @param {number} value @param {number} at */
  const cell = (value, at) => {
    const held = variables.find((variable) => variable.register === run.registers[at]);
    return html("div", { class: index && changed.some(([register]) => register === at) ? "near" : undefined, title: number(value) },
      html("span", { class: "faint" }, run.registers[at].padEnd(4)), held ? [html("span", { class: "name" }, held.name), ` ${"to" in held.value || held.value.of ? "" : "= "}${inWords(held.value)}`] : number(value));
  };
  return html("div", { class: "cells" }, registersAt(run, index).map(cell).filter((_, at) => used.has(at)));
}

/** @param {number} address */
const addressElement = (address) => html("span", { class: "faint" }, brief(address).padStart(4));

// A variable takes the place of its words. On TAM a routine's arguments lie in the frame under its own.
/** @param {Frame} frame @param {{ frames: Frame[], everyVariable: Variable[], objects: HeapObject[] }} around @param {boolean} isNewest */
function stackElement({ name, base, words, variables }, { frames, everyVariable, objects }, isNewest) {
  /** @param {Word} word */
  const isLoose = ([address]) => !everyVariable.some(({ words: own }) => own && own[0] <= address && address < own[1]);
  /** @type {[number, HTMLElement][]} */
  const rows = words.filter(isLoose).map(([address, value, role]) => {
    const target = role.endsWith("link") && (frames.find((frame) => frame.base === value)?.name ?? "an older frame");
    const object = objects.find((each) => each.address === value);
    const text = target ? html("span", { class: "link" }, `${role} → ${target}`) : html("span", { class: "faint" }, role || (object ? `→ ${object.label}` : ""));
    return [address, html("div", { class: "slot" }, addressElement(address), text, html("span", {}, number(value)))];
  });
  for (const variable of variables) if (variable.words) rows.push([variable.words[0], slotElement(variable, addressElement(variable.words[0]))]);
  // The top of the stack is drawn at the top, whichever way it grows.
  rows.sort(([one], [other]) => (base < 0x400000 ? other - one : one - other));
  const inRegisters = variables.filter((each) => each.register).map((each) => slotElement(each, html("span", { class: "faint" }, String(each.register).padStart(5))));
  const omitted = variables.filter((each) => !each.words && !each.register).map((each) => slotElement(each));
  return frameElement(name, [...inRegisters, ...rows.map(([, row]) => row), ...omitted], isNewest);
}

// `isFolded` says whether a routine, at a line of the listing, has a frame that needs only its name.
/** @param {Recording} run @param {number} index @param {(line: number, name: string) => boolean} isFolded */
export function machinePiles(run, index, isFolded) {
  const [, , stack, , globalsAt, heapAt, lines] = run.steps[index];
  const frames = stack.map((at) => frameOf(run, at));
  const globals = variablesOf(run, run.globals[globalsAt]);
  const objects = run.heaps[heapAt].map((at) => run.objects[at]);
  // TAM's globals are in its oldest frame, and MIPS's are in none.
  const oldest = (frames.at(-1)?.base === 0 && frames.pop()) || { name: "globals", base: Infinity, words: [], variables: [] };
  if (oldest.words.length || globals.length) frames.push({ ...oldest, variables: [...globals, ...oldest.variables] });
  const everyVariable = frames.flatMap((frame) => frame.variables).filter((variable) => variable.words);
  // Where there is a heap, the words at the bottom of TAM's stack are the library's tables.
  if (run.objects.length && frames.at(-1)?.base === 0) frames[frames.length - 1].words = [];
  const count = lines.findIndex((line, at) => !isFolded(line, run.frames[stack[at]].name));
  const folded = frames.slice(0, count < 0 ? 0 : count);
  const boxes = frames.slice(folded.length).map((frame, at) => stackElement(frame, { frames, everyVariable, objects }, at === 0 && !folded.length));
  if (folded.length) boxes.unshift(frameElement(folded[0].name, html("div", { class: "slot faint" }, `${folded.length} deep in the library`), true));
  /** @param {string} title @param {boolean} isOld */
  const half = (title, isOld) => pile(title, objects.filter((object) => object.old === isOld).map((object) => objectElement(object, ` ${brief(object.address)}`)));
  if (objects.some((object) => object.old)) return [pile("Stack", boxes), half("Old half", true), half("New half", false)];
  return [pile("Stack", boxes), run.objects.length ? half("Heap", false) : ""];
}

// The steps at which a collection begins, moves an object, or is over.
/** @param {Recording} run */
export function collectionSteps(run) {
  /** @param {number} object */
  const isOld = (object) => run.objects[object].old;
  const progress = run.heaps.map((heap) => (heap.some(isOld) ? heap.length - heap.filter(isOld).length : -1));
  return run.steps.flatMap((step, at) => (at && progress[step[5]] !== progress[run.steps[at - 1][5]] ? [at] : []));
}
