// Opens pages in headless Chromium. BINARIES names the folder with `hourglass` and `simple`; SCREENSHOTS, if set, a
// folder to save a picture of each view in.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const root = path.resolve(import.meta.dirname, "../..");
export const binaries = process.env.BINARIES ?? path.join(root, "target/debug");
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "page-"));
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update"] });
after(async () => {
  await browser.close();
  fs.rmSync(scratch, { recursive: true });
});

// Opens the page that a command writes for a file or a pattern. Closing it checks that it made no error and asked for nothing.
export async function open(file, { binary = "hourglass", command = "explain", name = path.basename(file), viewport = { width: 1440, height: 860 }, flags = [], status = 0, colorScheme = "light" } = {}) {
  const output = path.join(scratch, "page.html");
  const explained = spawnSync(path.join(binaries, binary), [command, file, "-o", output, ...flags], { cwd: root });
  assert.equal(explained.status, status, String(explained.stderr));
  const [page, faults] = [await browser.newPage({ viewport, colorScheme }), []];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => /^(file|data):/.test(request.url()) || faults.push(request.url()));
  await page.goto(pathToFileURL(output).href);
  const picture = (view) => process.env.SCREENSHOTS && page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}-${view}.png`) });
  return { page, picture, close: () => page.close().then(() => assert.deepEqual(faults, [])) };
}
