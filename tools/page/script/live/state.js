// What the playground's parts share: the work, and the way to the compiler.
import { html } from "../dom.js";
import { bareAddress } from "./link.js";
import { keep, noteCurrent } from "./works.js";

/** @param {Host} host @param {Work} first */
export function newLive(host, first) {
  const status = html("span", { id: "state", role: "status" });
  /** @type {Set<AbortController>} */
  const running = new Set();
  const stop = html("button", { id: "stop", disabled: "", click: () => running.forEach((each) => each.abort()) }, "■ Stop");
  /** @param {Work} work */
  const kindOf = (work) => host.about.kinds.find((kind) => kind.name === work.language) ?? host.about.kinds[0];
  /** @param {string} name */
  const announce = (name) => live.dispatchEvent(new Event(name));

  function keepWork() {
    if (!keep(live.work)) live.tell("This browser will not keep your work. Download it, or share a link, before you leave.", true);
    noteCurrent(live.work);
    // The link is no longer what is here, so a reload must not go back to it.
    if (location.hash) history.replaceState(null, "", bareAddress());
  }

  /** @type {Omit<Live, keyof EventTarget>} */
  const state = {
    host,
    work: first,
    file: first.files[0],
    kind: kindOf(first),
    typed: { text: "", isEnded: false },

    open(work) {
      Object.assign(live, { work, file: work.files[0], kind: kindOf(work), typed: { text: "", isEnded: false } });
      if (work.id || work.example || work === host.own) history.replaceState(null, "", bareAddress());
      noteCurrent(work);
      live.tell("");
      announce("file");
      announce("open");
    },

    showFile(file) {
      live.file = file;
      announce("file");
    },

    change(what) {
      live.tell("");
      if (what === "content" || live.work.id) keepWork();
      announce("change");
    },

    ask(question, listening) {
      const { work } = { work: live.work, ...question };
      const input = work.input ?? live.typed.text;
      return host.ask({ ...question, work: { ...work, input, inputGoesOn: work.input === null && !live.typed.isEnded } }, listening);
    },

    tell(text, isError = false) {
      status.textContent = text;
      status.className = isError ? "error" : "";
    },

    async stoppably(action) {
      const controller = new AbortController();
      running.add(controller);
      stop.disabled = false;
      try {
        return await action(controller.signal);
      } finally {
        running.delete(controller);
        stop.disabled = !running.size;
      }
    },
  };
  /** @type {Live} */
  const live = Object.assign(new EventTarget(), state);
  live.addEventListener("breakpoints", () => live.work.id && keepWork());
  return { live, status, stop };
}
