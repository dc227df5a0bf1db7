// Saving the user's file. A refusal has a place of its own on the page, and stays there until a save succeeds.
import { html } from "../dom.js";
import { download } from "../live/actions.js";
import { discard, keep } from "../live/works.js";
import { post } from "./post.js";

/** @param {Live} live @param {string} onDisk The text of the file that `serve` was given */
export function saveControls(live, onDisk) {
  const { own } = live.host;
  const button = html("button", { id: "save", title: "Ctrl+S", click: save }, "Save");
  const status = html("span", { id: "saved", role: "status" });
  const notice = html("div", { id: "unsaved", role: "alert", hidden: "" });
  // Each save begins from the version that the one before it made, so they go one at a time.
  let lastSave = Promise.resolve();
  /** @type {WorkFile | undefined} */
  let refused;
  let hasSaved = false;
  const isSaved = () => !own || own.files[0].text === onDisk;

  function show() {
    const isOwn = live.file === own?.files[0];
    button.hidden = !isOwn;
    button.disabled = isSaved();
    notice.hidden = !refused || (refused !== own?.files[0] && refused !== live.file);
    status.textContent = isOwn && hasSaved && isSaved() && !refused ? "saved" : "";
  }

  /** @param {WorkFile} file @param {string} reason */
  function refuse(file, reason) {
    refused = file;
    const keeping = html("button", { id: "download", click: () => download(file.name, file.text) }, "Download this text");
    notice.replaceChildren(html("span", {}, html("b", {}, "Not saved: "), `${reason}.`), keeping);
  }

  /** @param {Work} work @param {NonNullable<Work["origin"]>} origin */
  async function send(work, origin) {
    const [{ text }] = work.files;
    try {
      origin.version = (await post("save", { ...origin, text })).version;
      onDisk = text;
      hasSaved = true;
      refused = undefined;
      // The browser need keep only what the disk lacks.
      if (isSaved() && work.files.length === 1) discard(work);
      else keep(work);
    } catch (error) {
      refuse(work.files[0], /** @type {Error} */ (error).message);
    }
    show();
  }

  function save() {
    const origin = own?.origin;
    if (origin && live.file === own.files[0]) {
      lastSave = lastSave.then(() => send(own, origin));
    } else {
      refuse(live.file, "only the file that `serve` was given can be written");
      show();
    }
  }

  document.addEventListener("keydown", (event) => {
    if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    save();
  });
  window.addEventListener("beforeunload", (event) => isSaved() || event.preventDefault());
  for (const event of ["file", "change"]) live.addEventListener(event, show);
  return { controls: [status, button], notice };
}
