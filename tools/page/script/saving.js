// @ts-check
// Saving the user's file. A refusal has a place of its own on the page, and stays there until a save succeeds.
import { html } from "./dom.js";
import { post } from "./post.js";

/**
 * @typedef {{ name: string, text: string, saved: string }} Program
 * @typedef {Program & { path: string, version: string }} OwnFile
 */

/** @param {Program} program */
function download(program) {
  const address = URL.createObjectURL(new Blob([program.text], { type: "application/octet-stream" }));
  html("a", { href: address, download: program.name }).click();
  URL.revokeObjectURL(address);
}

/**
 * @param {OwnFile | null} file The one that `serve` was given
 * @param {() => Program} shown The program that is in the editor
 */
export function saveControls(file, shown) {
  const button = html("button", { id: "save", title: "Ctrl+S", click: save }, "Save");
  const status = html("span", { id: "saved", role: "status" });
  const notice = html("div", { id: "unsaved", role: "alert", hidden: "" });
  // Each save begins from the version that the one before it made, so they go one at a time.
  let lastSave = Promise.resolve();
  /** @type {Program | undefined} */
  let refused;
  let hasSaved = false;

  function show() {
    const program = shown();
    button.hidden = program !== file;
    button.disabled = program.text === program.saved;
    notice.hidden = !refused || (refused !== file && refused !== program);
    status.textContent = program === file && hasSaved && button.disabled && !refused ? "saved" : "";
  }

  /**
   * @param {Program} program
   * @param {string} reason
   */
  function refuse(program, reason) {
    refused = program;
    const keep = html("button", { id: "download", click: () => download(program) }, "Download this text");
    notice.replaceChildren(html("span", {}, html("b", {}, "Not saved: "), `${reason}.`), keep);
  }

  /** @param {OwnFile} own */
  async function send(own) {
    const { path, version, text } = own;
    try {
      own.version = (await post("save", { path, version, text })).version;
      own.saved = text;
      hasSaved = true;
      refused = undefined;
    } catch (error) {
      refuse(own, /** @type {Error} */ (error).message);
    }
    show();
  }

  function save() {
    if (file && shown() === file) {
      lastSave = lastSave.then(() => send(file));
    } else {
      refuse(shown(), "only the file that `serve` was given can be written");
      show();
    }
  }

  document.addEventListener("keydown", (event) => {
    if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    save();
  });
  return { controls: [status, button], notice, show };
}
