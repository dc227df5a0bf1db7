// Opens pages in headless Chromium. BINARIES names the folder with `hourglass`, `simple` and `lox`; SCREENSHOTS, if set, a
// folder to save a picture of each view in.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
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

// Opens an address, in a fresh browser profile unless one is given. Closing the page checks that it made no error, and asked for nothing from anywhere else. Where a
// request `isRefused` on purpose, the browser's own report of that is no error.
export async function visit(address, { name, isRefused = false, viewport = { width: 1440, height: 860 }, colorScheme = "light", fragment = "", profile }) {
  const page = await (profile ?? await browser.newContext({ viewport, colorScheme })).newPage();
  const faults = [];
  page.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
  page.on("console", (message) => (isRefused && /Failed to load resource/.test(message.text())) || faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("request", (request) => request.url().startsWith(address) || /^(data|blob):/.test(request.url()) || faults.push(request.url()));
  await page.goto(address + fragment);
  const picture = (view) => process.env.SCREENSHOTS && page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}-${view}.png`) });
  return { page, address, picture, close: () => page.close().then(() => assert.deepEqual(faults, [])) };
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

// Serves a folder as the plainest of servers would, under a subfolder, and gives its address.
export async function serveFiles(folder) {
  const SUBFOLDER = "/~teacher/compilers/";
  const TYPES = { ".html": "text/html", ".js": "text/javascript" };
  const server = http.createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const file = path.join(folder, pathname.slice(SUBFOLDER.length).replace(/^$|\/$/, "$&index.html"));
    const exists = pathname.startsWith(SUBFOLDER) && fs.existsSync(file);
    response.writeHead(exists ? 200 : 404, { "Content-Type": TYPES[path.extname(file)] ?? "application/octet-stream" });
    response.end(exists ? fs.readFileSync(file) : "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  servers.push({ kill: () => server.close().closeAllConnections() });
  return `http://127.0.0.1:${server.address().port}${SUBFOLDER}`;
}

// Waits until the playground has answered, and nothing is running.
export const settled = (page) => page.locator("body.live:not([data-busy], :has([aria-busy])):has(#stop:disabled)").waitFor();
