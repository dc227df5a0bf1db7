// The page of `explain`: the source on the left, and a view on the right.
import { data } from "./dom.js";
import { frame } from "./frame.js";
import { relight } from "./links.js";
import { diagnosticsPane, sourcePane } from "./source.js";
import { VIEWS } from "./views.js";

const names = data.files.filter((file) => !file.library).map((file) => file.name.split(/[/\\]/).at(-1)).join(", ");
document.getElementById("left").append(sourcePane(), diagnosticsPane());
frame(names, [data.language, data.level].filter(Boolean).join(", "), VIEWS.filter(([name]) => name === "Run" || !data.onlyRun), { onOpen: relight });
