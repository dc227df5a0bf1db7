// Opens pages in headless Chromium. BINARIES names the folder with `hourglass`, `simple` and `lox`; SCREENSHOTS, if set, a
// folder to save a picture of each view in.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const root = path.resolve(import.meta.dirname, "../../..");
export const binaries = process.env.BINARIES ?? path.join(root, "target/debug");
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "page-"));
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update"] });
const servers = [];
after(async () => {
  for (const server of servers) server.kill();
  await browser.close();
  fs.rmSync(scratch, { recursive: true });
});

// Opens an address. Closing the page checks that it made no error, and asked for nothing from anywhere else. Where a
// request `isRefused` on purpose, the browser's own report of that is no error.
export async function visit(address, { name, isRefused = false, viewport = { width: 1440, height: 860 }, colorScheme = "light" }) {
  const [page, faults] = [await browser.newPage({ viewport, colorScheme }), []];
  page.on("console", (message) => (isRefused && /Failed to load resource/.test(message.text())) || faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("request", (request) => request.url().startsWith(address) || /^(data|blob):/.test(request.url()) || faults.push(request.url()));
  await page.goto(address);
  const picture = (view) => process.env.SCREENSHOTS && page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}-${view}.png`) });
  return { page, picture, close: () => page.close().then(() => assert.deepEqual(faults, [])) };
}

// Opens the page that a command writes for a file or a pattern.
export function open(file, { binary = "hourglass", command = "explain", name = path.basename(file), flags = [], status = 0, ...looks } = {}) {
  const output = path.join(scratch, "page.html");
  const explained = spawnSync(path.join(binaries, binary), [command, file, "-o", output, ...flags], { cwd: root });
  assert.equal(explained.status, status, String(explained.stderr));
  return visit(pathToFileURL(output).href, { name, ...looks });
}

// Starts a server. Its address is on its first line.
export async function startServer(flags, binary = "hourglass") {
  const server = spawn(path.join(binaries, binary), ["serve", "--no-open", ...flags], { stdio: ["ignore", "pipe", "ignore"] });
  servers.push(server);
  const [address] = await once(createInterface(server.stdout), "line");
  return { address, port: new URL(address).port, stop: () => server.kill() && once(server, "exit") };
}

// Starts a server, and opens its page.
export async function serve(flags, { binary, ...looks }) {
  return visit((await startServer(flags, binary)).address, looks);
}
