// The menus: which work is open, and how it is compiled and run.
import { html } from "../dom.js";
import { newWork } from "./link.js";
import { keptWorks } from "./works.js";

/** A kind's examples, and then an empty file. @param {About} about @param {Kind} kind */
export function examplesOf(about, kind) {
  const blank = { label: "a new file", name: `${kind.sort === "program" ? "Main" : "new"}.${kind.extensions[0] ?? "txt"}`, text: "" };
  const all = [...kind.examples.map(([name, text]) => ({ label: name, name, text })), blank];
  return all.map((each) => ({ label: each.label, work: { ...newWork(about, kind.name, [each]), example: `${kind.name}/${each.label}` } }));
}

/** @param {string} id @param {string} label @param {() => void} change @param {Children[]} choices @returns {HTMLSelectElement} */
const menu = (id, label, change, ...choices) => html("select", { id, "aria-label": label, title: label, change }, ...choices);

/** A button that shows some further controls under it. @param {string} id @param {string} label @param {Children[]} content */
export function dropDown(id, label, ...content) {
  const panel = html("div", {}, ...content);
  const summary = html("summary", {}, label);
  const element = html("details", { id, class: "drop-down" }, summary, panel);
  for (const happening of ["click", "focusin"]) {
    document.addEventListener(happening, (event) => event.composedPath().includes(element) || element.removeAttribute("open"));
  }
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    element.open = false;
    summary.focus();
  });
  // It stays within the window.
  new ResizeObserver(() => {
    panel.style.translate = "";
    panel.style.translate = `${Math.min(0, document.documentElement.clientWidth - 8 - panel.getBoundingClientRect().right)}px`;
  }).observe(panel);
  return { element, panel };
}

/** The language, and the piece of work. @param {Live} live */
export function workChoosers(live) {
  const { about, own } = live.host;
  /** @type {Work[]} */
  let offered = [];
  /** @param {string} label @param {Kind["sort"]} sort */
  function kindsOf(label, sort) {
    const kinds = about.kinds.filter((kind) => kind.sort === sort);
    return kinds.length ? html("optgroup", { label }, kinds.map((kind) => html("option", { value: kind.name }, kind.title))) : [];
  }
  const languageMenu = menu("language", "Language", useLanguage, kindsOf("Languages", "program"), kindsOf("Machine code", "machine"), kindsOf("Exercises", "exercise"));
  const workMenu = menu("example", "Your work, and examples", () => openOffered(offered[Number(workMenu.value)]));

  /** Another tab may have changed it since the menu was filled. @param {Work} work */
  function openOffered(work) {
    live.open(work === own || !work.id ? work : keptWorks().find((each) => each.id === work.id) ?? work);
  }

  /** @param {Kind} kind */
  function groupsOf(kind) {
    const when = (/** @type {Work} */ work) => new Date(work.keptAt ?? 0).toLocaleString([], { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
    const kept = keptWorks().filter((work) => work.language === kind.name && work.id !== own?.id);
    const isLoose = live.kind === kind && !live.work.id && !live.work.example && live.work !== own;
    return Object.entries({
      "On your disk": own?.language === kind.name ? [{ label: own.files[0].name, work: own }] : [],
      "From a link": isLoose ? [{ label: live.work.files[0].name, work: live.work }] : [],
      "Your work": kept.map((work) => ({ label: `${work.files[0].name} · ${when(work)}`, work })),
      Examples: examplesOf(about, kind),
    }).filter(([, entries]) => entries.length);
  }

  function useLanguage() {
    const kind = about.kinds.find((each) => each.name === languageMenu.value) ?? live.kind;
    const [[, [first]]] = groupsOf(kind);
    live.open(first.work);
  }

  function fill() {
    const { work } = live;
    const groups = groupsOf(live.kind);
    offered = groups.flatMap(([, entries]) => entries.map((entry) => entry.work));
    const option = (/** @type {{ label: string, work: Work }} */ entry) => html("option", { value: offered.indexOf(entry.work) }, entry.label);
    workMenu.replaceChildren(...groups.map(([label, entries]) => html("optgroup", { label }, entries.map(option))));
    workMenu.value = String(offered.findIndex((each) => each === work || (work.id ? each.id === work.id : work.example && each.example === work.example)));
    languageMenu.value = work.language;
    shownAs = nameInMenu();
  }

  let shownAs = "";
  const nameInMenu = () => `${live.work.id} ${live.work.files[0].name}`;
  live.addEventListener("open", fill);
  live.addEventListener("change", () => shownAs !== nameInMenu() && fill());
  window.addEventListener("focus", fill);
  return [languageMenu, workMenu];
}

/** The target, the level, the options, and an exercise's further questions. @param {Live} live */
export function settingChoosers(live) {
  /** @param {Partial<Work>} choices */
  function choose(choices) {
    Object.assign(live.work, choices);
    live.change("choice");
  }
  const targets = live.host.about.targets.filter((target) => target.runs || target.isOptional)
    .map(({ name, runs }) => html("option", { value: name }, `${runs ? "on" : "for"} ${name}`));
  const targetMenu = menu("target", "Where Run runs it", () => choose({ target: targetMenu.value }), targets);
  const levelMenu = menu("level", "How hard to optimise", () => choose({ level: levelMenu.selectedIndex }), ["-O0", "-O1", "-O2"].map((level) => html("option", {}, level)));
  const options = dropDown("options", "Options");
  const questions = html("span", { id: "questions", class: "controls" });

  /** @param {Attributes} attributes @param {boolean} isOn @param {string} name @param {string} meaning */
  const box = (attributes, isOn, name, meaning) => html("label", {}, html("input", { type: "checkbox", checked: isOn ? "" : undefined, ...attributes }), ` ${name} `, html("span", { class: "faint" }, meaning));

  /** @param {Kind["settings"][0]} setting */
  function question([name, label, choices]) {
    const field = choices.length ? html("select", {}, html("option", { value: "" }, "—"), choices.map((choice) => html("option", {}, choice))) : html("input", { spellcheck: false, autocapitalize: "off" });
    field.id = `setting-${name}`;
    field.value = live.work.settings[name] ?? "";
    field.addEventListener("input", () => choose({ settings: { ...live.work.settings, [name]: field.value } }));
    return html("label", {}, `${label} `, field);
  }

  live.addEventListener("open", () => {
    const { work, kind } = live;
    targetMenu.value = work.target;
    levelMenu.selectedIndex = work.level;
    for (const control of [targetMenu, levelMenu, options.element]) control.hidden = kind.sort !== "program";
    const toggle = (/** @type {string} */ name) => () => choose({ options: work.options.includes(name) ? work.options.filter((each) => each !== name) : [...work.options, name] });
    // One that a link has named and the language lacks must be there too, to be turned off.
    const unknown = work.options.filter((name) => !kind.options.some(([known]) => known === name)).map((name) => [name, "(not known)"]);
    options.panel.replaceChildren(
      box({ id: "stress", change: () => choose({ gcStress: !work.gcStress }) }, work.gcStress, "stress the collector", "collect at every allocation"),
      ...[...kind.options, ...unknown].map(([name, meaning]) => box({ value: name, change: toggle(name) }, work.options.includes(name), name, meaning)));
    questions.replaceChildren(...kind.settings.map(question));
  });
  return [targetMenu, levelMenu, options.element, questions];
}
