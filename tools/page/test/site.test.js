// The sites that `hourglass site` has written. SITE names the folder of Hourglass's own, and PLUGIN_SITE that of a new
// language, abacus, whose front end panics on the word `boom`. `.ci/playground` builds both.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { binaries, root, serveFiles, settled, visit } from "./browser.js";
import { link, press, source, testPlayground, text, type } from "./playground.js";

const { SITE, PLUGIN_SITE } = process.env;
assert.ok(SITE && PLUGIN_SITE, "SITE and PLUGIN_SITE must name the folders of two sites");
const site = await serveFiles(SITE);

testPlayground("site", () => site);

test("the first load is at most 2.5 MB, compressed", () => {
  const files = fs.readdirSync(SITE, { withFileTypes: true }).filter((entry) => entry.isFile());
  const size = files.reduce((sum, { name }) => sum + gzipSync(fs.readFileSync(path.join(SITE, name))).length, 0);
  assert.ok(size > 500_000 && size <= 2_500_000, `it is ${size} bytes`);
});

test("every example prints what it prints natively, on every target", async () => {
  const { page, close } = await visit(site, { name: "examples" });
  const folders = ["cool", "ir", "joos", "lessons", "micro-english", "mini-triangle", "triangle", "triangle-extended"].map((name) => path.join(root, "examples", name));
  const files = folders.flatMap((folder) => fs.readdirSync(folder).map((name) => path.join(folder, name))).filter((file) => /\.(cl|hir|java|me|mt|tri)$/.test(file));
  assert.ok(files.length > 20);
  for (const file of files) {
    const inputFile = file.replace(/\.\w+$/, ".in");
    const input = fs.existsSync(inputFile) ? fs.readFileSync(inputFile, "utf8") : "";
    const options = file.includes("extended") ? { X: "extended" } : {};
    for (const target of ["interp", "mips", "tam"]) {
      const native = spawnSync(path.join(binaries, "hourglass"), ["run", file, "--target", target, ...options.X ? ["-X", options.X] : []], { input, encoding: "utf8" });
      await page.locator("#ending").evaluate((ending) => ending.replaceChildren());
      await page.goto(site + link({ name: path.basename(file), source: fs.readFileSync(file, "utf8"), input, target, ...options, run: true }));
      await page.locator("#ending", { hasText: native.status ? /error|status/ : /Finished/ }).waitFor();
      assert.equal(await text(page, "#output"), native.stdout, `${file} on ${target}`);
    }
  }
  await close();
});

test("every example of every lesson opens", async () => {
  const { page, close } = await visit(site, { name: "lessons" });
  const lessons = fs.readdirSync(path.join(SITE, "lessons")).filter((name) => name !== "index.html");
  assert.ok(lessons.length >= 16);
  for (const lesson of lessons) {
    await page.goto(`${site}lessons/${lesson}`);
    const links = await page.locator("a.open").evaluateAll((all) => all.map((each) => each.href));
    assert.ok(links.length, lesson);
    for (const address of links) {
      await page.goto(address);
      await page.waitForFunction((wanted) => location.href === wanted, address);
      await settled(page);
      assert.equal(await text(page, "#state"), "", `${lesson}: ${address}`);
      assert.notEqual(await source(page), "");
    }
  }
  await close();
});

test("brackets that are too deep for the browser get a message", async () => {
  const deep = `putint(${"(".repeat(3000)}1${")".repeat(3000)})`;
  const { page, close } = await visit(site, { name: "deep", fragment: link({ lang: "triangle", source: deep }) });
  await settled(page);
  assert.match(await text(page, "#left"), /stack has run out|nested too deeply/);
  await page.selectOption("#example", { label: "primes.tri" });
  await press(page, "#run");
  assert.match(await text(page, "#output"), /^2 3 5 7/);
  await close();
});

test("a plugin's site has its own language and example, and outlives a panic in its front end", async () => {
  const { page, picture, close } = await visit(await serveFiles(PLUGIN_SITE), { name: "plugin" });
  await settled(page);
  assert.deepEqual(await page.locator("#language option").evaluateAll((all) => all.map((each) => each.value)), ["hir", "abacus", "mips", "tam"]);
  assert.equal(await page.title(), "area.abacus · abacus");
  assert.equal(await page.locator("#lessons").count(), 0);
  await page.selectOption("#target", "tam");
  await press(page, "#run");
  assert.equal(await text(page, "#output"), "42\n");
  await picture("first");

  await type(page, "# boom");
  assert.match(await text(page, "#state"), /internal error.*the front end has a fault/s);
  assert.match(await source(page), /trapezium.*# boom$/s);
  await page.keyboard.press("Backspace");
  await page.keyboard.type("\nprint bot");
  await page.getByRole("option", { name: /bottom/ }).click();
  await type(page, ";");
  await press(page, "#run");
  assert.equal(await text(page, "#output"), "42\n10\n");
  await close();
});
