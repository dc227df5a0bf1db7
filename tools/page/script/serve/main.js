// The playground, as `serve` has it: the compiler is the server, and one file may be the user's own.
import { data } from "../dom.js";
import { examplesOf } from "../live/choosers.js";
import { newWork } from "../live/link.js";
import { playground } from "../live/playground.js";
import { plain } from "../live/text.js";
import { keptWorks, lastCurrent } from "../live/works.js";
import { textAreaEditor } from "./editor.js";
import { ask } from "./post.js";
import { saveControls } from "./saving.js";

const { about, file, language, options, level, input, steps, hasLessons } = /** @type {ServerStart} */ (data.start);
const choices = { options, level, input: input || null };

/** The user's file, with any edits that were not saved before a reload. Edits to an older version stay apart, as other work. */
function ownWork() {
  if (!file || !language) return undefined;
  const { path, version } = file;
  const unsaved = keptWorks().find((work) => work.id === lastCurrent() && work.origin?.path === path && work.origin.version === version);
  return unsaved ?? { ...newWork(about, language, [file]), ...choices, origin: { path, version } };
}

/** What the command line has asked for, unless work in that language was open before a reload. */
function firstExample() {
  const kind = about.kinds.find((each) => each.name === (language ?? about.language));
  if (!kind || (!language && !level && !input)) return undefined;
  return keptWorks().find((work) => work.id === lastCurrent() && work.language === kind.name) ?? { ...examplesOf(about, kind)[0].work, ...choices };
}

const own = ownWork();
const { live, source, start } = playground({ about, ask, makeEditor: textAreaEditor, hasLessons, mostSteps: steps, own, first: own ?? firstExample() });
const saving = saveControls(live, plain(file?.text ?? ""));
source.heading.append(...saving.controls);
source.heading.after(saving.notice);
start();
