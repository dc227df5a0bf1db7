// The compiler, in WebAssembly. Each question has a worker to itself, so to end that worker stops it and nothing else.

// A question that has no Stop button is given up after so many seconds.
const PATIENCE = 20;
const MOST_IDLE = 2;

/** The module is stored compressed, since a plain file server would send it as it is. @param {string} address */
async function load(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} could not be loaded (${response.status})`);
  const stored = await response.blob();
  const [first, second] = new Uint8Array(await stored.slice(0, 2).arrayBuffer());
  // Some servers say that it is compressed, and then the browser has undone that already.
  const bytes = first === 0x1f && second === 0x8b ? stored.stream().pipeThrough(new DecompressionStream("gzip")) : stored.stream();
  return WebAssembly.compileStreaming(new Response(bytes, { headers: { "Content-Type": "application/wasm" } }));
}

/** @param {string} moduleAddress @param {string} workerAddress @returns {Promise<Ask>} */
export async function startCompiler(moduleAddress, workerAddress) {
  // A worker's script is kept, so that Stop works on a page that has lost its network.
  const startWorker = async () => {
    const script = URL.createObjectURL(new Blob([await (await fetch(workerAddress)).text()], { type: "text/javascript" }));
    return { script, first: new Worker(script) };
  };
  const [compiler, { script, first }] = await Promise.all([load(moduleAddress), startWorker()]);
  const idle = [first];

  return (question, { onOutput, signal } = {}) => new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const worker = idle.pop() ?? new Worker(script);
    const timer = signal ? 0 : setTimeout(() => giveUp(new Error(`The compiler was stopped after ${PATIENCE} seconds.`)), 1000 * PATIENCE);
    const onAbort = () => giveUp(signal?.reason);

    function release() {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
      worker.onmessage = null;
    }

    /** @param {Error} reason */
    function giveUp(reason) {
      release();
      worker.terminate();
      reject(reason);
    }

    signal?.addEventListener("abort", onAbort);
    worker.onerror = (event) => giveUp(new Error(`The compiler has stopped: ${event.message}`));
    worker.onmessage = ({ data }) => {
      if (data.output) return onOutput?.(data.output);
      release();
      if (idle.length < MOST_IDLE) idle.push(worker);
      else worker.terminate();
      const reply = JSON.parse(data.reply);
      if ("answer" in reply) resolve(reply.answer);
      else reject(new Error(reply.refusal));
    };
    worker.postMessage({ compiler, question: JSON.stringify(question) });
  });
}
