// What the script's modules give each other.

type Child = Node | string | number;
type Children = Child | Child[];
/** A function listens for the event of its name. */
type Attributes = Record<string, string | number | boolean | undefined | ((event: any) => unknown)>;

/** Something on the page that stands for some source. Choosing it chooses its `focus`, if it has one. */
interface Item {
  element: Element;
  span: Span | null;
  focus?: () => Span;
}

/** A name, a function that gives its elements, and a hint. */
type View = [string, () => Children[], string];

/** A node as it is drawn. One that `isCount` stands for some children that are left out. */
interface TreeNode extends PlainNode, Item {
  above?: TreeNode;
  below: TreeNode[];
  position: number;
  short: string;
  width: number;
  isCount?: boolean;
  isOpen: boolean;
  isShown: boolean;
  /** Which of its children are shown when it is open. */
  window: Span;
  shownKey?: string;
  shownBelow: TreeNode[];
  /** The left and right edges of its subtree, level by level. */
  outline: number[][];
  offset: number;
  x: number;
  y: number;
}

type Drawing = SVGSVGElement & { arrowhead: string };

/** A way of running: by phrases, or if it has `lines` by a machine's instructions. */
interface Way {
  name: string;
  lines?: Line[];
  run?: Recording | null;
}

/** Where a recorded run's output is shown. */
interface OutputShown {
  bytes: number[];
  note: string | null;
  ending?: { text: string; failed: boolean; waits: boolean };
}

/** What lets the playground go anywhere in a run. Each of its promises fails if the user stops it. */
interface Replayer {
  windowSize: number;
  hasPhrases(): boolean;
  record(way: Way, first: number): Promise<Recording>;
  /** The next step that arrives at a breakpoint or at the cursor's line, or else how many steps there are. */
  find(way: Way, from: number, goal: "breakpoint" | "earlier breakpoint" | "cursor" | "end"): Promise<{ step: number | null; steps: number }>;
  /** Runs an action that the user can stop, and says so if it fails. */
  attempt(action: () => Promise<void>): Promise<void>;
  showOutput(output: OutputShown): void;
}
