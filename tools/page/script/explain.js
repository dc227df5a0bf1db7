// The page of `explain`: the source on the left, and a view on the right.
import { byId, data } from "./dom.js";
import { frame, tabs } from "./frame.js";
import { relight } from "./links.js";
import { diagnosticsPane, sourcePane } from "./source.js";
import { VIEWS } from "./views.js";

const fileNames = data.files.filter((file) => !file.library).map((file) => file.name.split(/[/\\]/).at(-1));
byId("left").append(sourcePane(), diagnosticsPane());
frame(fileNames.join(", "), [data.language, data.level].filter(Boolean).join(", "));
tabs(relight).show(VIEWS.filter(([name]) => name === "Run" || !data.onlyRun));
