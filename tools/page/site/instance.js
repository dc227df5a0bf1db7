// One question to the compiler, in a new instance of its module. `tools/browser` is the other side of these imports.

const DEEP = "The browser's own stack has run out. It has room for a thousand or so nested calls on interp, or a few hundred nested brackets. A deeper recursion runs on mips.";
const FULL = "The browser has no more memory for this.";

/** What to say of a trap that the compiler has had no chance to explain. @param {unknown} trap */
function reasonFor(trap) {
  const { name, message } = /** @type {Error} */ (trap);
  // The compiler's own stack lies at the bottom of its memory, so to overflow it is to go out of bounds.
  if (/stack|recursion|out of bounds/i.test(message)) return DEEP;
  // Rust aborts when it cannot allocate.
  return name === "RangeError" || /unreachable|memory/i.test(message) ? FULL : `internal error: ${message}`;
}

/**
 * Gives the reply, as JSON with an `answer` or a `refusal`.
 * @param {WebAssembly.Module} compiler
 * @param {string} question
 * @param {(bytes: Uint8Array) => void} onOutput Must copy the bytes. It is also called with none, now and then.
 */
export function answer(compiler, question, onOutput) {
  const asked = new TextEncoder().encode(question);
  /** @type {WebAssembly.Exports} */
  let exports = {};
  /** @type {string | undefined} */
  let reply;

  /** Memory may move at any time, so each view of it is made afresh. @param {number} address @param {number} length */
  const bytes = (address, length) => new Uint8Array(/** @type {WebAssembly.Memory} */ (exports.memory).buffer, address >>> 0, length);
  /** @type {Record<string, (address: number, length: number) => unknown>} */
  const worker = {
    question_length: () => asked.length,
    copy_question: (address) => bytes(address, asked.length).set(asked),
    output: (address, length) => onOutput(bytes(address, length)),
    reply: (address, length) => reply = new TextDecoder().decode(bytes(address, length)),
  };
  try {
    ({ exports } = new WebAssembly.Instance(compiler, { worker }));
    /** @type {Function} */ (exports.main)(0, 0);
  } catch (trap) {
    reply ??= JSON.stringify({ refusal: reasonFor(trap) });
  }
  return reply ?? JSON.stringify({ refusal: "This site's program does not call `hourglass::main`." });
}
