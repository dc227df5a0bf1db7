// The list of completions, under the text area's caret.
import { html } from "../dom.js";

/** @param {HTMLTextAreaElement} area @param {(from: number, to: number, text: string) => void} replace */
export function completionPopup(area, replace) {
  const element = html("div", { id: "completions", role: "listbox", "aria-label": "Completions", hidden: "" });
  /** @type {Completion[]} */
  let all = [];
  /** @type {Completion[]} */
  let fitting = [];
  let chosen = 0;
  const wordBeforeCaret = () => area.value.slice(0, area.selectionStart).match(/\w*$/)?.[0] ?? "";

  function close() {
    all = [];
    element.hidden = true;
    area.removeAttribute("aria-activedescendant");
  }

  /** @param {Completion} completion */
  function accept({ name }) {
    close();
    replace(area.selectionStart - wordBeforeCaret().length, area.selectionStart, name);
  }

  function show() {
    fitting = all.filter(({ name }) => name.toLowerCase().startsWith(wordBeforeCaret().toLowerCase()));
    if (!fitting.length) return close();
    chosen = (chosen + fitting.length) % fitting.length;
    element.hidden = false;
    element.replaceChildren(...fitting.map((each, index) => html("div", {
      id: `completion-${index}`, role: "option", "aria-selected": index === chosen,
      pointerdown(/** @type {Event} */ event) {
        event.preventDefault();
        accept(each);
      },
    }, each.name, html("span", { class: "faint" }, ` ${each.kind}`))));
    area.setAttribute("aria-activedescendant", `completion-${chosen}`);
    element.children[chosen].scrollIntoView({ block: "nearest" });
  }

  area.addEventListener("blur", close);
  area.addEventListener("pointerdown", close);
  area.addEventListener("input", () => (wordBeforeCaret() ? show() : close()));
  return {
    element,

    /** @param {Completion[]} completions @param {number} top Where the caret's line ends, in pixels */
    open(completions, top) {
      all = completions;
      chosen = 0;
      element.style.top = `${top}px`;
      show();
    },

    /** Says whether a key was for the list. @param {string} key */
    takes(key) {
      if (element.hidden) return false;
      const step = { ArrowDown: 1, ArrowUp: -1 }[key];
      if (step) {
        chosen += step;
        show();
      } else if (key === "Enter" || key === "Tab") {
        accept(fitting[chosen]);
      } else if (key === "Escape" || key.startsWith("Arrow")) {
        close();
      }
      return Boolean(step) || ["Enter", "Tab", "Escape"].includes(key);
    },
  };
}
