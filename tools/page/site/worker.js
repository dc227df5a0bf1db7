// A worker that answers questions, and sends on a run's output as it comes.
import { answer } from "./instance.js";

// Output is sent at most this often, in milliseconds. The page shows less than MOST_OUTPUT, so the rest is dropped.
const [PAUSE, MOST_OUTPUT] = [40, 2 << 20];
const output = new Uint8Array(MOST_OUTPUT);

addEventListener("message", ({ data: { compiler, question } }) => {
  let written = 0;
  let sent = 0;
  let sentAt = performance.now();

  function sendOutput() {
    if (sent < written) postMessage({ output: output.slice(sent, written) });
    sent = written;
    sentAt = performance.now();
  }

  const reply = answer(compiler, question, (bytes) => {
    const kept = bytes.subarray(0, MOST_OUTPUT - written);
    output.set(kept, written);
    written += kept.length;
    if (sent < written && performance.now() - sentAt > PAUSE) sendOutput();
  });
  sendOutput();
  postMessage({ reply });
});
