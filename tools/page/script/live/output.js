// Run, and the pane that has its output. A program that reads is run again, from the start, with each line that is typed.
import { html } from "../dom.js";
import { pane } from "../panes.js";

const MOST_OUTPUT = 1 << 20;
const CUT = `The output is cut here, after ${MOST_OUTPUT >> 20} MiB.`;
// A browser takes seconds to lay out half a million lines. So long output is put in sheets, which it skips while they are unseen.
const LONG_OUTPUT = 1 << 16;
const SHEET = /(?:[^\n]*\n){1,500}/g;

/** A piece of output, with its whole lines in sheets. @param {string} text */
function inSheets(text) {
  const [start, end] = [text.indexOf("\n") + 1, text.lastIndexOf("\n") + 1];
  const sheets = (text.slice(start, end).match(SHEET) ?? []).map((lines) => html("span", { class: "sheet" }, lines));
  return [text.slice(0, start), ...sheets, text.slice(end)];
}

/** @param {Live} live @param {(span: Span | null) => void} showSpan */
export function outputPane(live, showSpan) {
  const ending = html("div", { id: "ending", role: "status" });
  const made = pane("console", "Output", { enlarges: false });
  // Its text is the program's output and nothing else. What is typed is shown by the style sheet.
  const output = html("pre", { id: "output" });
  const cutNote = html("p", { class: "prose", hidden: "" });
  const line = html("input", { id: "line", "aria-label": "A line of input for the program", placeholder: "Type a line, and press Enter", autocomplete: "off", autocapitalize: "off", spellcheck: false });
  const prompt = html("form", { id: "prompt", class: "controls", hidden: "", submit: answerPrompt }, line,
    html("button", {}, "Enter"), html("button", { id: "end-input", type: "button", click: answerPrompt }, "End the input"));
  made.body.append(output, cutNote, prompt, ending);

  let decoder = new TextDecoder();
  let bytesShown = 0;
  /** What goes on when a line has been typed. */
  let resume = () => {};
  /** The run that has the pane. @type {AbortController | null} */
  let current = null;

  const scrollDown = () => made.body.scrollTo({ top: made.body.scrollHeight });

  function clear() {
    current?.abort();
    current = null;
    decoder = new TextDecoder();
    bytesShown = 0;
    output.replaceChildren();
    ending.replaceChildren();
    cutNote.hidden = true;
    prompt.hidden = true;
  }

  /** @param {Uint8Array} bytes */
  function write(bytes) {
    const text = decoder.decode(bytes, { stream: true });
    bytesShown += bytes.length;
    output.append(...bytesShown > LONG_OUTPUT ? inSheets(text) : [text]);
  }

  /** @param {string | null} note */
  function noteCut(note) {
    cutNote.textContent = note;
    cutNote.hidden = !note;
  }

  /** @param {string} text */
  function end(text, isFailure = false) {
    ending.className = isFailure ? "failure" : "faint";
    ending.replaceChildren(text);
    scrollDown();
  }

  /** @param {() => void} then */
  function askForInput(then) {
    resume = then;
    prompt.hidden = false;
    end("The program is waiting for input.");
    line.focus();
  }

  /** @param {Event} event */
  function answerPrompt(event) {
    event.preventDefault();
    const isEnd = event.type === "click";
    const text = isEnd ? line.value : `${line.value}\n`;
    live.typed = { text: live.typed.text + text, isEnded: isEnd };
    output.append(html("span", { class: "typed", "data-typed": text }));
    line.value = "";
    prompt.hidden = true;
    end("");
    resume();
  }

  /** @param {{ status: number, failure?: { text: string, span?: Span, notes?: string[] }, instructions?: number, errors?: string }} result */
  function showResult({ status, failure, instructions, errors }) {
    output.append(decoder.decode());
    const count = instructions ? `, after ${instructions.toLocaleString("en")} instructions` : "";
    if (!failure) return end(`${errors ?? ""}Finished${status ? ` with status ${status}` : ""}${count}.`);
    end(errors ?? "", true);
    ending.append(html("button", { class: "choice", click: () => showSpan(failure.span ?? null) }, [failure.text, ...failure.notes ?? []].join("\n")));
    scrollDown();
  }

  /** Runs the program with the input so far, and shows only the output that is new. @param {Work} work */
  async function runOn(work) {
    const own = new AbortController();
    current = own;
    let bytesSeen = 0;
    /** @param {Uint8Array} bytes */
    function onOutput(bytes) {
      const fresh = bytes.subarray(Math.max(0, bytesShown - bytesSeen), Math.max(0, MOST_OUTPUT - bytesSeen));
      bytesSeen += bytes.length;
      const isCutNow = bytesSeen > MOST_OUTPUT && cutNote.hidden;
      if (isCutNow) noteCut(CUT);
      if (fresh.length) write(fresh);
      if (fresh.length || isCutNow) scrollDown();
    }

    end("Running…");
    try {
      const result = await live.stoppably((signal) => live.ask({ ask: "run", target: work.target, work }, { onOutput, signal: AbortSignal.any([signal, own.signal]) }));
      if (current !== own) return;
      if (result.waits) askForInput(() => runOn(work));
      else showResult(result);
    } catch (error) {
      const { name, message } = /** @type {Error} */ (error);
      if (current === own) end(name === "AbortError" ? "Stopped." : message, name !== "AbortError");
    }
  }

  function run() {
    clear();
    made.fold(false);
    made.element.hidden = false;
    live.typed = { text: "", isEnded: false };
    // An edit while it waits must not change the program that is running.
    runOn(structuredClone(live.work));
    made.element.scrollIntoView({ block: "nearest" });
  }

  /** Shows what a run that is being stepped through has written. @param {OutputShown} shown @param {() => void} goOn */
  function showRecorded({ bytes, note, ending: last }, goOn) {
    clear();
    write(Uint8Array.from(bytes));
    noteCut(note);
    if (last?.waits) askForInput(goOn);
    else end(last?.text ?? "", last?.failed);
  }

  live.addEventListener("open", () => {
    clear();
    end("Press Run, or Ctrl+Enter.");
    made.element.hidden = live.kind.sort === "exercise";
  });
  return { element: made.element, run, showRecorded };
}
