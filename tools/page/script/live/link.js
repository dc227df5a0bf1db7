// Work as a link. `docs/formats.md` has the format, in which every link that was ever made must go on opening.
import { plain } from "./text.js";

const VERSION = 1;

/** The page's address, without any work in it. */
export const bareAddress = () => location.href.split("#")[0];

/** What a teacher writes by hand may have a `%` that starts no escape, and then it stands for itself. @param {string} text */
function unescaped(text) {
  const decoded = (/** @type {string} */ escapes) => new TextDecoder().decode(Uint8Array.from(escapes.slice(1).split("%"), (digits) => parseInt(digits, 16)));
  return text.replaceAll(/(%[\da-f]{2})+/gi, decoded);
}

/** Brackets and a final full stop are escaped too, since mail programs take them for the end of a link. @param {string} text */
const escaped = (text) => encodeURIComponent(text.toWellFormed()).replaceAll(/[!'()*]|\.$/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** The kind that a file's name implies. @param {About} about @param {string} name */
export function kindOfFile(about, name) {
  const extension = name.match(/\.([^.]*)$/)?.[1].toLowerCase() ?? "";
  return about.kinds.find((kind) => kind.extensions.includes(extension));
}

/** Work with no choice made. @param {About} about @param {string} language @param {{ name: string, text: string }[]} files @returns {Work} */
export function newWork(about, language, files) {
  const target = about.targets.find((each) => each.runs)?.name ?? "";
  const own = files.map(({ name, text }) => ({ name, text: plain(text), breakpoints: [] }));
  return { language, files: own, options: [], settings: {}, target, level: 0, gcStress: false, input: null };
}

/** Reads what follows a link's `#`, if that has any work in it. It fails with a sentence for the user. @param {string} fragment @param {About} about */
export function readLink(fragment, about) {
  const fields = fragment.split("&").map((field) => {
    const [key, ...value] = field.split("=");
    return { key, value: unescaped(value.join("=")) };
  });
  const all = (/** @type {string} */ key) => fields.filter((field) => field.key === key).map((field) => field.value);
  const one = (/** @type {string} */ key) => all(key).at(-1);
  if (one("source") === undefined && one("lang") === undefined) return null;
  if (Number(one("v") ?? VERSION) > VERSION) throw new Error("This link is from a later version of the playground");

  const names = all("name");
  const language = one("lang")?.toLowerCase() ?? kindOfFile(about, names[0] ?? "")?.name ?? about.language;
  const kind = about.kinds.find((each) => each.name.toLowerCase() === language.toLowerCase());
  // Without an extension, a file need not bear the name of anything in it.
  const sources = one("source") === undefined ? [""] : all("source");
  const files = sources.map((text, index) => ({ name: names[index] || `program${index ? index + 1 : ""}`, text }));
  const work = newWork(about, kind?.name ?? about.language, files);
  const target = about.targets.find((each) => (each.runs || each.isOptional) && each.name === one("target")?.toLowerCase());
  const isLevel = ["0", "1", "2"].includes(one("O") ?? "");

  work.target = target?.name ?? work.target;
  work.level = isLevel ? Number(one("O")) : target?.level ?? 0;
  work.options = all("X");
  work.gcStress = one("stress") !== undefined;
  work.input = one("input") ?? null;
  for (const [name] of kind?.settings ?? []) work.settings[name] = one(name) ?? "";
  for (const place of all("break")) {
    const [line, file = 0] = place.split(":").map(Number).reverse();
    if (Number.isInteger(line) && line > 0) work.files[file]?.breakpoints.push(line);
  }

  const lacking = !kind ? `language \`${language}\`` : one("target") && !target ? `target \`${one("target")}\`` : null;
  return { work, runs: one("run") !== undefined && !lacking, view: one("view"), doubt: lacking && `This playground has no ${lacking}.` };
}

/** What follows the `#` of a link that holds all of some work. @param {Work} work @param {{ runs: boolean, view: string }} shown */
export function writeLink(work, { runs, view }) {
  /** @type {[string, (string | number)?][]} */
  const fields = [["v", VERSION], ["lang", work.language], ["target", work.target], ["O", work.level], ["view", view]];
  for (const option of work.options) fields.push(["X", option]);
  for (const [name, value] of Object.entries(work.settings)) if (value) fields.push([name, value]);
  if (work.gcStress) fields.push(["stress"]);
  if (runs) fields.push(["run"]);
  if (work.input !== null) fields.push(["input", work.input]);
  work.files.forEach(({ name, text, breakpoints }, index) => {
    for (const line of breakpoints) fields.push(["break", `${index}:${line}`]);
    fields.push(["name", name], ["source", text]);
  });
  return fields.map(([key, value]) => (value === undefined ? key : `${key}=${escaped(String(value))}`)).join("&");
}
