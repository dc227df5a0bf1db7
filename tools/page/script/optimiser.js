// The optimiser, pass by pass, as differences in the IR.
import { data, html, replace } from "./dom.js";
import { link, relight } from "./links.js";
import { NOT_REACHED, pane, prose } from "./panes.js";

export function optimiserView() {
  const [list, difference] = [pane("passes", "Passes of -O2", { enlarges: false }), pane("difference", "What the pass changes")];
  /** @param {number} index */
  function show(index) {
    const { name, description, reason, hunks } = data.passes[index];
    buttons.forEach((button, at) => button.setAttribute("aria-pressed", String(at === index)));
    const items = hunks.map((hunk) => hunk.map(({ mark, text, span }) => {
      const style = { "+": "line added", "-": "line removed", " ": "line faint" }[mark];
      return { span, element: html("div", { class: style }, `${mark} ${text}`) };
    }));
    const summary = prose(html("b", {}, name), ` ${description}.${hunks.length ? "" : " It changes nothing here."}`);
    replace(difference.body, [summary, prose(html("span", { class: "faint" }, `Why here: ${reason}`)), ...items.map((hunk) => html("div", { class: "hunk" }, hunk.map((item) => item.element)))]);
    link(difference.body, items.flat());
    difference.body.scrollTop = 0;
  }
  const buttons = data.passes.map(({ name, hunks }, index) => {
    /** @param {string} mark */
    const count = (mark) => hunks.flat().filter((line) => line.mark === mark).length;
    const pick = () => {
      show(index);
      relight();
    };
    return html("button", { class: hunks.length ? "choice" : "choice faint", click: pick, focus: pick }, name, hunks.length ? html("span", { class: "faint" }, ` −${count("-")} +${count("+")}`) : "");
  });
  replace(list.body, buttons);
  list.body.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    buttons[buttons.findIndex((button) => button.getAttribute("aria-pressed") === "true") + step]?.focus();
  });
  if (buttons.length) show(Math.max(0, data.passes.findIndex((pass) => pass.hunks.length)));
  else difference.body.append(prose(NOT_REACHED));
  return [html("div", { class: "row" }, list.element, difference.element)];
}
