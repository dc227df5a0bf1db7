// The playground's state, and what its two hosts and its two editors must have.

interface WorkFile {
  name: string;
  text: string;
  /** Lines, counted from 1. */
  breakpoints: number[];
}

/** All that the user has written and chosen. It is what is kept, what is shared, and what each question has. */
interface Work {
  /** It has one once it is kept. */
  id?: string;
  keptAt?: number;
  /** Which example it is, until it is edited. */
  example?: string;
  /** The file of `serve`'s that it was read from. */
  origin?: { path: string; version: string };
  language: string;
  files: WorkFile[];
  options: string[];
  settings: Record<string, string>;
  target: string;
  level: number;
  gcStress: boolean;
  /** If there is none, a program that reads asks for it. */
  input: string | null;
}

/** A language, or another kind of thing that can be written. */
interface Kind {
  sort: "program" | "machine" | "exercise";
  name: string;
  title: string;
  extensions: string[];
  options: [name: string, meaning: string][];
  settings: [name: string, label: string, choices: string[]][];
  examples: [name: string, text: string][];
  comment: string | null;
  severalFiles: boolean;
  /** What the input box is for. */
  input: string;
}

interface About {
  title: string;
  language: string;
  kinds: Kind[];
  targets: { name: string; level: number; runs: boolean; isOptional: boolean; followsPhrases: boolean; extension: string | null }[];
}

interface ServerStart {
  about: About;
  file: { name: string; path: string; version: string; text: string } | null;
  language: string | null;
  options: string[];
  level: number;
  input: string;
  steps: number;
  hasLessons: boolean;
}

interface Listening {
  onOutput?: (bytes: Uint8Array) => void;
  /** Stops the work. Without one, a question that takes too long may be given up. */
  signal?: AbortSignal;
}

/** Asks the compiler one of the questions in `tools/playground`. It fails with a sentence for the user. */
type Ask = (question: object, listening?: Listening) => Promise<any>;

/** A piece of the editor's text, and its class. */
interface Mark {
  from: number;
  to: number;
  style: string;
}

interface Problem extends Mark {
  style: "error" | "warning";
  message: string;
  meant: string | null;
}

interface Completion {
  name: string;
  kind: string;
  sort: string;
}

/** Every place here is an offset in the one file that is shown. */
interface Editor {
  element: HTMLElement;
  /** Shows a file. Each file keeps its own history of edits. */
  load(file: WorkFile, comment: string | null): void;
  decorate(colours: Mark[], problems: Problem[]): void;
  /** Sets one layer of highlights. In the layer `step`, the line of the first is the current one. */
  highlight(layer: "linked" | "step", marks: Mark[]): void;
  showBreakpoints(lines: number[]): void;
  /** Scrolls, and leaves the focus where it is. */
  reveal(at: number): void;
  select(from: number, to: number): void;
  replace(from: number, to: number, text: string): void;
  caret(): number;
}

/** What an editor tells and asks. */
interface EditorListener {
  edited(text: string): void;
  selected(from: number, to: number): void;
  pointed(at: number | null): void;
  toggleBreakpoint(line: number): void;
  hover(at: number): Promise<string[] | null>;
  completions(at: number): Promise<Completion[]>;
  goToDefinition(at: number): Promise<void>;
}

/** The site, or `serve`. */
interface Host {
  about: About;
  ask: Ask;
  makeEditor(listener: EditorListener): Editor;
  hasLessons: boolean;
  mostSteps?: number;
  /** What to start with, unless a link says otherwise. */
  first?: Work;
  /** The work that is a file on the user's disk. */
  own?: Work;
}

/** What the playground's parts share.
 *
 * | It sends | When |
 * | --- | --- |
 * | `open`, `file` | Other work is opened; another of its files is shown |
 * | `change`, `breakpoints` | The work has changed; only its breakpoints have |
 * | `answer`, `colours` | The page's data is that of the work; its colours are those of the file |
 */
interface Live extends EventTarget {
  host: Host;
  work: Work;
  file: WorkFile;
  kind: Kind;
  /** What has been typed at a running program's prompt. */
  typed: { text: string; isEnded: boolean };
  open(work: Work): void;
  showFile(file: WorkFile): void;
  /** Says that the work has changed. A change to its text or its input makes it one to keep. */
  change(what: "content" | "choice"): void;
  ask(question: object, listening?: Listening): Promise<any>;
  tell(text: string, isError?: boolean): void;
  /** Runs an action that the Stop button ends. */
  stoppably<T>(action: (signal: AbortSignal) => Promise<T>): Promise<T>;
}
