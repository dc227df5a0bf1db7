// Taking work in and out: opening files, downloading them, and sharing a link.
import { html } from "../dom.js";
import { dropDown, examplesOf } from "./choosers.js";
import { bareAddress, kindOfFile, newWork, writeLink } from "./link.js";
import { decode } from "./text.js";
import { discard } from "./works.js";

// More than any source that the page takes, in any encoding.
const LARGEST_FILE = 1 << 20;

/** @param {string} name @param {string | Uint8Array<ArrayBuffer>} content */
export function download(name, content) {
  const address = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href: address, download: name }).click();
  URL.revokeObjectURL(address);
}

/** Opens some files as new work. One that ends in `.in` is its input. @param {Live} live @param {File[]} chosen */
async function openFiles(live, chosen) {
  const large = chosen.find((file) => file.size > LARGEST_FILE);
  if (large) return live.tell(`${large.name} is too large to open here.`, true);
  const files = await Promise.all(chosen.map(async (file) => ({ name: file.name, text: decode(new Uint8Array(await file.arrayBuffer())) })));
  const binary = files.find((file) => file.text.includes("\0"));
  if (binary?.name.endsWith(".tam")) return live.tell(`${binary.name} is binary code, which \`hourglass exec\` runs. Open its source or a .tasm listing here.`, true);
  if (binary) return live.tell(`${binary.name} is not text.`, true);
  const input = files.find((file) => file.name.endsWith(".in"));
  const sources = files.filter((file) => file !== input);
  if (!sources.length && !input) return;

  const kind = kindOfFile(live.host.about, sources[0]?.name ?? "") ?? live.kind;
  if (sources.length > 1 && !kind.severalFiles) return live.tell(`Open one file at a time for ${kind.title}.`, true);
  const work = sources.length ? newWork(live.host.about, kind.name, sources) : live.work;
  work.input = input?.text ?? null;
  live.open(work);
  live.change("content");
}

/** @param {Live} live @param {string} target */
async function downloadBuilt(live, target) {
  const stem = live.work.files[0].name.replace(/\.[^.]*$/, "");
  try {
    for (const { ending, bytes } of await live.ask({ ask: "build", target })) download(stem + ending, Uint8Array.from(bytes));
  } catch (error) {
    live.tell(`Nothing was built: ${/** @type {Error} */ (error).message}`, true);
  }
}

/** @param {Live} live */
export function fileMenu(live) {
  const picker = html("input", { id: "picker", type: "file", multiple: "", hidden: "", change: async () => {
    await openFiles(live, [...picker.files ?? []]);
    picker.value = "";
  } });
  const { element, panel } = dropDown("file-menu", "File");
  /** @param {string} id @param {string} label @param {() => unknown} action */
  const item = (id, label, action) => html("button", { id, click: () => {
    element.open = false;
    action();
  } }, label);

  function downloadSources() {
    for (const { name, text } of live.work.files) download(name.includes(".") ? name : `${name}.${live.kind.extensions[0] ?? "txt"}`, text);
  }

  function deleteWork() {
    if (!confirm(`Delete ${live.work.files[0].name} from your work? This cannot be undone.`)) return;
    discard(live.work);
    live.open(examplesOf(live.host.about, live.kind)[0].work);
  }

  const builds = live.host.about.targets.filter((target) => target.extension !== null)
    .map(({ name, extension }) => item(`download-${name}`, extension ? `Download the ${name.toUpperCase()} code (.${extension})` : `Download the ${name} program`, () => downloadBuilt(live, name)));
  const deleting = item("delete", "Delete this work…", deleteWork);
  panel.append(
    item("new", "New", () => live.open(/** @type {{ work: Work }} */ (examplesOf(live.host.about, live.kind).at(-1)).work)),
    item("open", "Open…", () => picker.click()), item("download-source", "Download the source", downloadSources), ...builds, deleting, picker);
  for (const event of ["open", "change"]) {
    live.addEventListener(event, () => {
      for (const build of builds) build.hidden = live.kind.sort !== "program";
      deleting.hidden = !live.work.id || live.work === live.host.own;
    });
  }

  // Otherwise the browser would leave the page for a file that is dropped on it.
  document.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    openFiles(live, [...event.dataTransfer.files]);
  }, { capture: true });
  return element;
}

/** @param {Live} live @param {() => string} view The name of the one that is open */
export function shareMenu(live, view) {
  const field = html("input", { id: "link", readonly: "", "aria-label": "The link" });
  const runs = html("input", { id: "runs", type: "checkbox", change: share });
  const note = html("span", { class: "faint", role: "status" });
  const { element } = dropDown("share", "Share", field, html("label", {}, runs, " Run when it is opened"), note);

  async function share() {
    const work = live.typed.text && live.work.input === null ? { ...live.work, input: live.typed.text } : live.work;
    field.value = `${bareAddress()}#${writeLink(work, { runs: runs.checked, view: view() })}`;
    field.select();
    // A page that is not served securely has no clipboard.
    const isCopied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
    note.textContent = `${isCopied ? "Copied." : "Copy this link."} It holds all of this work, and nothing is uploaded.`;
  }
  element.addEventListener("toggle", () => element.open && share());
  return element;
}
