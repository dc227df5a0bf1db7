// Runs programs in WebAssembly, on each target at two levels, and compares each run with the native binary's.
//
//     node tests/wasm/run.js MODULE BINARY FILE...

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

/**
 * What `src/lib.rs` exports.
 * @typedef {object} Core
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} resize_buffer
 * @property {() => number} buffer_length
 * @property {(level: number, inputLength: number) => number} run
 */

/** @typedef {{ file: string, option: string, input: Buffer, target: string, level: number }} Job */
/** @typedef {{ status: number | null, output: Buffer }} Result */

const [modulePath, binary, ...files] = process.argv.slice(2);
const compiled = new WebAssembly.Module(readFileSync(modulePath));

/** @param {Job} job @returns {Result} */
function inWebAssembly({ file, option, input, target, level }) {
  const core = /** @type {Core} */ (/** @type {unknown} */ (new WebAssembly.Instance(compiled).exports));
  // Memory may move at any call, so each view of it is made afresh.
  const buffer = (/** @type {number} */ length) => {
    const address = core.resize_buffer(length);
    return new Uint8Array(core.memory.buffer, address, length);
  };
  const request = Buffer.concat([Buffer.from(`${target}\n${file}\n${option}\n`), readFileSync(file), input]);
  buffer(request.length).set(request);
  const status = core.run(level, input.length);
  return { status, output: Buffer.from(buffer(core.buffer_length())) };
}

/** @param {Job} job @returns {Result} */
function natively({ file, option, input, target, level }) {
  const flags = ["--target", target, `-O${level}`, ...(option ? ["-X", option] : [])];
  const { status, stdout } = spawnSync(binary, ["run", file, ...flags], { input, maxBuffer: 1 << 28 });
  return { status, output: stdout };
}

/** Says what is wrong, if anything is. @param {Job} job */
function difference(job) {
  const expected = natively(job);
  if (expected.status === 2) return "the native binary cannot run it";
  try {
    const found = inWebAssembly(job);
    if (found.status !== expected.status) return `the status is ${found.status}, not ${expected.status}`;
    return found.output.equals(expected.output) ? undefined : "the output differs";
  } catch (trap) {
    return String(trap);
  }
}

let faults = 0;
for (const file of files) {
  const inputFile = file.replace(/\.\w+$/, ".in");
  const input = existsSync(inputFile) ? readFileSync(inputFile) : Buffer.alloc(0);
  const option = file.includes("extended/") ? "extended" : "";
  for (const target of ["interp", "mips", "tam"]) {
    for (const level of [0, 2]) {
      const fault = difference({ file, option, input, target, level });
      if (fault) {
        faults += 1;
        console.log(`${file} on ${target} -O${level}: ${fault}`);
      }
    }
  }
}
console.log(`${files.length} programs, ${faults} runs differ`);
process.exitCode = faults > 0 || files.length === 0 ? 1 : 0;
