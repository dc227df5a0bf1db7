// What every page has: a title, tabs, and buttons for the size of its text.
import { html, isTyping } from "./dom.js";

// Each view is a name, a function that gives its elements, and a hint. A view is made when it is first opened.
// Gives a function that has the views made anew, each pane staying as it was scrolled.
export function frame(title, subtitle, wanted, { onOpen = () => {} } = {}) {
  const views = wanted.map(([name, make, hint], index) => {
    const id = `tab-${name.toLowerCase().replaceAll(/\W+/g, "-")}`;
    const tab = html("button", { id, role: "tab", title: index < 9 ? `Key ${index + 1}` : undefined, click: () => open(index) }, name);
    return { make, hint, tab, element: html("div", { class: "view", role: "tabpanel", "aria-label": name }) };
  });

  let current = 0;
  function open(chosen) {
    current = chosen;
    views.forEach((view, index) => {
      view.tab.setAttribute("aria-selected", index === chosen);
      view.element.hidden = index !== chosen;
    });
    const { make, hint, element } = views[chosen];
    if (!element.childElementCount) element.append(...make());
    document.getElementById("hint").textContent = hint;
    onOpen(wanted[chosen][0]);
  }

  function renew() {
    const panes = [...views[current].element.querySelectorAll(".pane[id]:not(.drawn)")];
    const kept = panes.map((pane) => [pane.id, pane.classList.contains("enlarged"), pane.querySelector(".body").scrollTop]);
    for (const view of views) view.element.replaceChildren();
    views[current].element.append(...views[current].make());
    for (const [id, isEnlarged, scrollTop] of kept) {
      document.getElementById(id)?.classList.toggle("enlarged", isEnlarged);
      document.querySelector(`#${id} .body`)?.scrollTo({ top: scrollTop });
    }
  }

  function zoom(factor) {
    const root = document.documentElement;
    root.style.fontSize = `${Math.min(32, Math.max(9, parseFloat(getComputedStyle(root).fontSize) * factor))}px`;
  }

  document.title = `${title} · Hourglass`;
  document.getElementById("title").replaceChildren(title, html("small", {}, ` ${subtitle}`));
  document.getElementById("tabs").append(...views.map((view) => view.tab));
  document.getElementById("views").append(...views.map((view) => view.element));
  document.getElementById("smaller").addEventListener("click", () => zoom(1 / 1.15));
  document.getElementById("larger").addEventListener("click", () => zoom(1.15));
  document.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && !isTyping(event) && views[event.key - 1]) open(event.key - 1);
  });
  open(0);
  return renew;
}
