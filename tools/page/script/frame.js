// What every page has: a title, tabs, and buttons for the size of its text.
import { byId, html, isTyping } from "./dom.js";
import { addSplitters } from "./splitters.js";

/** @param {number} factor */
function zoomText(factor) {
  const root = document.documentElement;
  root.style.fontSize = `${Math.min(32, Math.max(9, parseFloat(getComputedStyle(root).fontSize) * factor))}px`;
}

/** @param {string} title @param {string} subtitle */
export function frame(title, subtitle) {
  document.title = `${title} · Hourglass`;
  byId("title").replaceChildren(title, html("small", {}, ` ${subtitle}`));
  byId("smaller").addEventListener("click", () => zoomText(1 / 1.15));
  byId("larger").addEventListener("click", () => zoomText(1.15));
  addSplitters(byId("main"));
}

/** The tabs. A view is made when it is first opened. @param {(name: string) => void} onOpen */
export function tabs(onOpen = () => {}) {
  /** @type {{ view: View, tab: HTMLElement, element: HTMLElement }[]} */
  let shown = [];
  let current = "";
  // The user's choice outlasts a moment in which there is no such view.
  let chosen = "";

  /** @param {string} name */
  function open(name) {
    current = name;
    for (const { view: [own, make, hint], tab, element } of shown) {
      tab.setAttribute("aria-selected", String(own === name));
      element.hidden = own !== name;
      if (own !== name) continue;
      byId("hint").textContent = hint;
      if (element.childElementCount) continue;
      element.append(...html("div", {}, ...make()).childNodes);
      addSplitters(element);
    }
    onOpen(name);
  }

  /** @param {string} name */
  function pick(name) {
    chosen = name;
    open(name);
  }

  /** Puts these views in place of any others. The open one stays open, with its panes as they were scrolled. @param {View[]} views */
  function show(views, wanted = chosen) {
    chosen = wanted;
    const panes = [...byId("views").querySelectorAll(".view:not([hidden]) .pane[id]:not(.drawn)")];
    const kept = panes.map((pane) => ({ id: pane.id, isEnlarged: pane.matches(".enlarged"), top: pane.querySelector(".body")?.scrollTop }));
    // The same tabs stay, since one may have the focus.
    const areSame = String(views.map(([name]) => name)) === String(shown.map(({ view: [name] }) => name));
    shown = views.map((view, index) => {
      const [name] = view;
      const id = `tab-${name.toLowerCase().replaceAll(/\W+/g, "-")}`;
      const tab = areSame ? shown[index].tab : html("button", { id, role: "tab", title: index < 9 ? `Key ${index + 1}` : undefined, click: () => pick(name) }, name);
      return { view, tab, element: html("div", { class: "view", role: "tabpanel", "aria-label": name }) };
    });
    if (!areSame) byId("tabs").replaceChildren(...shown.map(({ tab }) => tab));
    byId("views").replaceChildren(...shown.map(({ element }) => element));
    open(views.some(([name]) => name === wanted) ? wanted : views[0][0]);
    for (const { id, isEnlarged, top } of kept) {
      document.getElementById(id)?.classList.toggle("enlarged", isEnlarged);
      if (top) document.querySelector(`#${id} .body`)?.scrollTo({ top });
    }
  }

  document.addEventListener("keydown", (event) => {
    const numbered = shown[Number(event.key) - 1];
    if (numbered && !event.ctrlKey && !event.metaKey && !event.altKey && !isTyping(event)) pick(numbered.view[0]);
  });
  return { show, current: () => current };
}
