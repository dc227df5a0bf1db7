// Requests to `serve`. Each gives its answer, or fails with a sentence for the user.

/** @param {unknown} error */
const unreached = (error) => Promise.reject(error instanceof TypeError ? new Error("the server has stopped") : error);

/** @param {string} path @param {object} sent @param {AbortSignal} [signal] */
async function request(path, sent, signal) {
  const response = await fetch(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(sent), signal }).catch(unreached);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {string} path @param {object} sent */
export const post = async (path, sent) => (await request(path, sent)).json();

/** The answer comes as lines of JSON, with a run's output in all but the last. To hang up stops the run. @type {Ask} */
export async function ask(question, { onOutput, signal } = {}) {
  const { body } = await request("ask", question, signal);
  const reader = /** @type {ReadableStream} */ (body).pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const { value, done } = await reader.read().catch(unreached);
    if (done) throw new Error("the server has stopped");
    const lines = value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines.map((each) => JSON.parse(each))) {
      if ("answer" in line) return line.answer;
      if ("refusal" in line) throw new Error(line.refusal);
      if (line.output) onOutput?.(Uint8Array.from(String(line.output), (character) => character.charCodeAt(0)));
    }
  }
}
