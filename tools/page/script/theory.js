// The report of `regex`, `scan` or `grammar`: a tab for each section, with its table and its pictures.
import { html, isTyping, reveal, zoomButtons } from "./dom.js";
import { drawPicture } from "./picture.js";

// A picture is made to fit its pane, within these bounds on the size of its text.
const [SMALLEST, LARGEST] = [0.55, 1.9];

/** @param {string} label @param {Children[]} children */
const bodyOf = (label, ...children) => html("div", { class: "body", tabindex: 0, role: "region", "aria-label": label }, ...children);

// A sentence whose quoted parts are set as code.
/** @param {string} text */
const prose = (text) => text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));

/** @param {Picture} picture */
function picturePane(picture) {
  const drawn = drawPicture(picture);
  const body = bodyOf("Picture", drawn.element);
  let zoom = 1;
  function fit() {
    const room = element.getBoundingClientRect();
    const scale = zoom * Math.max(SMALLEST, Math.min(LARGEST, (room.width - 6) / drawn.width, (body.offsetHeight - 12) / drawn.height));
    drawn.element.setAttribute("width", String(drawn.width * scale));
    drawn.element.setAttribute("height", String(drawn.height * scale));
  }
  const caption = picture.caption ? html("h2", { class: "caption" }, picture.caption) : "";
  const element = html("section", { class: "pane drawn" }, caption, body, zoomButtons((factor) => {
    zoom *= factor;
    fit();
  }));
  new ResizeObserver(fit).observe(element);
  return { ...drawn, element };
}

/** @param {Section} section @param {(row: number) => void} choose */
function tablePane({ head, rows, leftOut }, choose) {
  const elements = rows.map((row, index) => html("tr", { class: row.marked ? "marked" : undefined, click: () => choose(index) }, row.cells.map((cell) => html("td", {}, cell))));
  const table = html("table", {}, html("thead", {}, html("tr", {}, head.map((cell) => html("th", {}, cell)))), html("tbody", {}, elements));
  const more = leftOut ? html("p", { class: "prose" }, `There are ${leftOut} more rows.`) : "";
  return { elements, element: html("section", { class: "pane tabled" }, bodyOf("Table", table, more)) };
}

/** @param {number} count @param {(step: number) => void} go @param {() => number} position */
function stepControls(count, go, position) {
  /** @type {HTMLInputElement} */
  const slider = html("input", { type: "range", min: 0, max: count, "aria-label": "Step", input: () => go(slider.valueAsNumber) });
  const counter = html("output", { class: "counter" });
  /** @param {string} key @param {string} label @param {string} title @param {() => number} to */
  const button = (key, label, title, to) => html("button", { title, "aria-label": title, "aria-keyshortcuts": key, click: () => go(to()) }, label);
  const element = html("div", { class: "controls" },
    button("Home", "⇤", "Start", () => 0),
    button("ArrowLeft", "‹ Back", "Step back", () => position() - 1),
    button("ArrowRight", "Step ›", "Step forward", () => (position() + 1) % (count + 1)),
    button("End", "⇥", "End", () => count),
    slider, counter);
  /** @param {number} step */
  function update(step) {
    slider.value = String(step);
    counter.value = step === count ? "Done" : `Step ${step + 1} of ${count}`;
  }
  return { element, update };
}

document.addEventListener("keydown", (event) => {
  const button = document.querySelector(`.view:not([hidden]) [aria-keyshortcuts="${CSS.escape(event.key)}"]`);
  if (!(button instanceof HTMLElement) || event.altKey || isTyping(event)) return;
  event.preventDefault();
  button.click();
});

/** @param {Section} section @param {string[]} warnings */
function sectionView(section, warnings) {
  const [count, pictures] = [section.rows.length, section.pictures.map(picturePane)];
  const table = tablePane(section, go);
  let position = count;
  const controls = section.stepped && count ? stepControls(count, go, () => position) : null;

  // The position after the last row shows everything.
  /** @param {number} wanted */
  function go(wanted) {
    position = Math.max(0, Math.min(count, wanted));
    const isUnderWay = section.stepped && position < count;
    table.elements.forEach((row, index) => {
      row.classList.toggle("current", index === position);
      row.classList.toggle("unborn", isUnderWay && index > position);
    });
    const lit = pictures[0]?.show(isUnderWay ? position : Infinity, section.rows[position]?.lit ?? []);
    if (lit) reveal(lit, true);
    if (position < count) reveal(table.elements[position]);
    controls?.update(position);
  }
  controls?.update(position);

  const summary = html("div", { class: "summary" }, section.summary.map((line) => html("p", {}, prose(line))), html("p", { class: "faint" }, section.explanation),
    warnings.map((warning) => html("p", { class: "warning" }, warning)));
  // A wide picture goes above its table, and any other beside it.
  const isWide = pictures.reduce((sum, { width, height }) => sum + width / height, 0) > 2.6;
  const panes = [pictures.length ? html("div", { class: "row pictures" }, pictures.map((picture) => picture.element)) : "", count ? table.element : ""];
  const arrangement = isWide ? "column wide" : section.pictures[0]?.style === "tree" ? "row beside traced" : "row beside";
  return [summary, controls?.element ?? "", html("div", { class: arrangement }, isWide ? panes : panes.toReversed())];
}

/** @param {ExerciseReport} report @returns {View[]} */
export function reportViews({ sections, warnings }) {
  return sections.map((section, index) => [section.title, () => sectionView(section, index ? [] : warnings), section.stepped ? "← and → step." : ""]);
}
