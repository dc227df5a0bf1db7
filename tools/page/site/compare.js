// Runs programs in a site's WebAssembly, under Node, on each target at two levels, and compares each run with the native binary's.
//
//     node compare.js MODULE BINARY FILE...

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { gunzipSync } from "node:zlib";

import { answer } from "./instance.js";

/** @typedef {{ file: string, option: string, input: string, target: string, level: number }} Job */
/** @typedef {{ status: number | null, output: Buffer }} Result */

const [modulePath, binary, ...files] = process.argv.slice(2);
const compiler = new WebAssembly.Module(gunzipSync(readFileSync(modulePath)));
/** @type {About} */
const { kinds } = JSON.parse(answer(compiler, '{ "ask": "describe" }', () => {})).answer;

/** @param {Job} job @returns {Result} */
function inWebAssembly({ file, option, input, target, level }) {
  const language = kinds.find((kind) => kind.extensions.some((extension) => file.endsWith(`.${extension}`)))?.name;
  const files = [{ name: basename(file), text: readFileSync(file, "utf8") }];
  const work = { language, files, options: option ? [option] : [], level, input };
  /** @type {Buffer[]} */
  const pieces = [];
  const reply = JSON.parse(answer(compiler, JSON.stringify({ ask: "run", target, work }), (bytes) => pieces.push(Buffer.from(bytes))));
  if (reply.refusal) throw new Error(reply.refusal);
  return { status: reply.answer.status, output: Buffer.concat(pieces) };
}

/** @param {Job} job @returns {Result} */
function natively({ file, option, input, target, level }) {
  const flags = ["--target", target, `-O${level}`, ...(option ? ["-X", option] : [])];
  const { status, stdout } = spawnSync(resolve(binary), ["run", basename(file), ...flags], { cwd: dirname(file), input, maxBuffer: 1 << 28 });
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
  // A playground's input is text, so both runs get U+FFFD for a byte that is not UTF-8.
  const input = existsSync(inputFile) ? readFileSync(inputFile, "utf8") : "";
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
