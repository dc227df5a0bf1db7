// The page of `regex`, `scan` and `grammar`.
import { data } from "./dom.js";
import { frame, tabs } from "./frame.js";
import { reportViews } from "./theory.js";

const ownReport = /** @type {ExerciseReport} */ (data.report);
document.body.classList.add("theory");
frame(ownReport.title.split(/\/(?=[^/]+\.\w+$)/).at(-1) ?? "", "");
tabs().show(reportViews(ownReport));
