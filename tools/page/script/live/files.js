// A program's files: their tabs, and the name of the one that is shown.
import { html, titledButton } from "../dom.js";
import { kindOfFile } from "./link.js";

/** @param {Live} live */
export function fileControls(live) {
  const tabs = html("div", { id: "files", class: "controls", role: "group", "aria-label": "Files" });
  // Some languages ask a file to bear the name of its class.
  const name = html("input", { id: "name", "aria-label": "File name", title: "File name", spellcheck: false, autocapitalize: "off", input: rename, change: settleName });
  const add = titledButton("add-file", "+", "Add a file", addFile);
  const remove = titledButton("remove-file", "×", "Remove this file", removeFile);

  /** @param {string} wanted */
  const isFree = (wanted) => wanted !== "" && !live.work.files.some((file) => file !== live.file && file.name === wanted);

  /** @returns {void} */
  function rename() {
    name.setAttribute("aria-invalid", String(!isFree(name.value)));
    if (!isFree(name.value)) return live.tell(name.value ? `There is already a file called ${name.value}.` : "A file needs a name.", true);
    live.file.name = name.value;
    live.change("content");
  }

  // A file that has been given another language's extension is in that language.
  function settleName() {
    const kind = kindOfFile(live.host.about, live.file.name);
    if (kind && kind !== live.kind && live.work.files.length === 1) {
      live.open(Object.assign(live.work, { language: kind.name, options: [], settings: {} }));
      live.change("content");
    }
    showName();
  }

  function addFile() {
    const nameOf = (/** @type {number} */ number) => `File${number}.${live.kind.extensions[0] ?? "txt"}`;
    let number = live.work.files.length + 1;
    while (live.work.files.some((file) => file.name === nameOf(number))) number += 1;
    const file = { name: nameOf(number), text: "", breakpoints: [] };
    live.work.files.push(file);
    live.showFile(file);
    live.change("content");
    name.focus();
    name.setSelectionRange(0, file.name.lastIndexOf("."));
  }

  function removeFile() {
    if (live.file.text.trim() && !confirm(`Remove ${live.file.name} and its text?`)) return;
    live.work.files = live.work.files.filter((file) => file !== live.file);
    live.showFile(live.work.files[0]);
    live.change("content");
  }

  // The first file of `serve`'s own work is the one on the disk.
  const isOwnFile = () => live.work === live.host.own && live.file === live.work.files[0];

  function showName() {
    name.value = live.file.name;
    name.readOnly = isOwnFile();
    name.removeAttribute("aria-invalid");
  }

  function showTabs() {
    const { files } = live.work;
    tabs.hidden = files.length === 1;
    tabs.replaceChildren(...files.map((file) => html("button", { "aria-pressed": file === live.file, click: () => live.showFile(file) }, file.name)));
    add.hidden = !live.kind.severalFiles;
    remove.hidden = files.length === 1 || isOwnFile();
  }

  live.addEventListener("file", showName);
  live.addEventListener("file", showTabs);
  live.addEventListener("change", () => tabs.textContent !== live.work.files.map((file) => file.name).join("") && showTabs());
  return { inHeading: [name, add, remove], tabs };
}
