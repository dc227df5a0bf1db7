// What the compiler gives the page, as JSON. `tools/page/src` writes it.

/** From where to where, in UTF-16 units through all the files, with one unit between two files. */
type Span = [number, number];

interface Diagnostic {
  severity: "error" | "warning";
  /** As the command line's `short` format has it. */
  text: string;
  message: string;
  help: string | null;
  /** What to write instead. */
  meant: string | null;
  span: Span | null;
}

/** A line of IR or of a listing. */
interface Line {
  text: string;
  span: Span | null;
  library: boolean;
  parts?: { text: string; span: Span | null }[];
}

interface Attribute {
  name: string;
  direction: "inherited" | "synthesised";
  value: string;
  reads: { node: number; name: string }[];
}

interface PlainNode {
  id: number;
  parent: number | null;
  label: string;
  span: Span | null;
  attributes: Attribute[];
}

interface Pass {
  name: string;
  description: string;
  reason: string;
  hunks: { mark: "+" | "-" | " "; text: string; span: Span | null }[][];
}

interface LiveRange {
  name: string;
  /** Its register or slot. */
  home: string;
  live_after: number[];
  neighbours: number[];
}

interface FlowGraph {
  name: string;
  blocks: { instructions: { text: string; span: Span | null }[]; successors: number[] }[];
  ranges: LiveRange[];
}

/** A value has a `text`, and points `to` an object if it is a reference; or has `parts`; or is an `alias` `of` another. */
interface Value {
  text?: string;
  to?: number;
  parts?: [string, Value][];
  alias?: number;
  of?: Value;
}

interface Variable {
  name: string;
  value: Value;
  register?: string;
  /** From which address to which. */
  words?: Span;
}

/** Variables by their numbers in a recording, and how many older ones are left out. */
interface VariableList {
  shown: number[];
  omitted: number;
}

/** An address, the word there, and its role. */
type Word = [number, number, string];

interface Frame {
  name: string;
  base: number;
  words: Word[];
  variables: Variable[];
}

interface HeapObject {
  address: number;
  label: string;
  parts: [string, Value][];
  old: boolean;
  movedTo: number | null;
}

interface Phrase {
  span: Span | null;
  returns: boolean;
  result: Value | null;
}

type Step = [
  /** A line of the listing, or a phrase. */
  at: number | Phrase,
  written: number,
  frames: number[],
  changedRegisters: [number, number][],
  globals: number,
  heap: number,
  frameLines: number[],
];

/** Some consecutive steps of a run. A step names all else by its index in these lists. */
interface Recording {
  /** The number of the first step in the whole run. */
  first: number;
  steps: Step[];
  registers: string[];
  frames: (Omit<Frame, "variables"> & { variables: VariableList })[];
  globals: VariableList[];
  variables: Variable[];
  objects: HeapObject[];
  heaps: number[][];
  output: number[];
  outputNote: string | null;
  ending: string;
  /** Whether the run has more steps. */
  cut: boolean;
  failed: boolean;
  /** Whether it has stopped for want of input. */
  waits: boolean;
}

/** A target's code. */
interface Target {
  name: string;
  lines: Line[];
  traces?: boolean;
  run?: Recording | null;
  /** Why there is no code. */
  absent?: string;
}

type Point = [number, number];

interface Picture {
  style: "tree" | "states" | "boxes";
  caption: string;
  nodes: { at: Point; size: Point; lines: string[]; accepts: boolean; marked: boolean; born: number }[];
  edges: { from: number; to: number; at: Point; points: Point[]; label: string; born: number }[];
}

/** One construction of an exercise. */
interface Section {
  title: string;
  summary: string[];
  explanation: string;
  head: string[];
  rows: { cells: string[]; lit: number[]; marked: boolean }[];
  leftOut: number;
  stepped: boolean;
  pictures: Picture[];
}

interface ExerciseReport {
  title: string;
  warnings: string[];
  sections: Section[];
}

/** A line, a column, a length, and a sort such as `Keyword`. */
type Colour = [number, number, number, string];

interface PageData {
  language: string;
  level?: string;
  onlyRun?: boolean;
  files: { name: string; text: string; library: boolean }[];
  diagnostics: Diagnostic[];
  tokens: { kind: string; span: Span }[];
  colours?: Colour[] | null;
  tree: PlainNode[];
  ir: Line[];
  irTree: PlainNode[];
  passes: Pass[];
  graphs: FlowGraph[];
  targets: Target[];
  phrases: Recording | null;
  report?: ExerciseReport | null;
  start?: ServerStart;
}
