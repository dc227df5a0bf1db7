// The page of `serve`.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { root, scratch, serve, settled, startServer } from "./browser.js";
import { press, testPlayground, text } from "./playground.js";

const { address } = await startServer([]);
testPlayground("serve", () => address);

const [LAPTOP, PROJECTOR] = [{ width: 1440, height: 860 }, { width: 1280, height: 720 }];

// Types at the end of the first place in the source that has some words.
async function typeAfter(page, words, typed) {
  await page.locator("#text").evaluate((area, wanted) => {
    area.focus();
    area.selectionStart = area.selectionEnd = area.value.indexOf(wanted) + wanted.length;
  }, words);
  await page.keyboard.type(typed);
  await settled(page);
}

// Presses a button until the memory shows something.
async function stepUntil(page, button, pattern) {
  for (let steps = 0; !pattern.test(await text(page, "#stack")); steps += 1) {
    assert.ok(steps < 400, `the memory never matches ${pattern}`);
    await page.locator(button).dispatchEvent("click");
    await settled(page);
  }
}

async function run(page, way) {
  await page.keyboard.press("Escape");
  await page.click("#tab-debug");
  await settled(page);
  await page.click(`#use-${way}`);
  await settled(page);
}

for (const [size, viewport] of Object.entries({ laptop: LAPTOP, projector: PROJECTOR })) {
  test(`a Cool file is edited, broken, mended, run and saved, on a ${size}`, async () => {
    const file = path.join(scratch, "list.cl");
    const original = fs.readFileSync(path.join(root, "examples/cool/list.cl"), "utf8").replaceAll("\n", "\r\n");
    fs.writeFileSync(file, original);
    const { page, picture, close } = await serve([file], { name: `live-${size}`, viewport });
    await settled(page);
    await typeAfter(page, "with(20", " +");
    assert.match(await text(page, "#diagnostics"), /list\.cl:25:\d+: error/);
    assert.match(await text(page, "#ir"), /did not get this far/);
    await picture("error");
    await page.keyboard.type(" 5");
    await settled(page);
    assert.ok(await page.locator("#diagnostics").isHidden());
    assert.match(await text(page, "#ir"), /\(add 20 5\)/);
    assert.equal(await text(page, "#tree .chosen"), "Integer 5");
    await picture("stages");

    await run(page, "source");
    await stepUntil(page, "#forward", /reversed.*done.*Node.*item300000.*item25.*item1/s);
    assert.ok(await page.locator("#stack path.arrow").count() >= 5);
    await picture("heap");
    await press(page, "#end");
    assert.equal(await text(page, "#output"), "300000\n");

    await page.click("#options summary");
    await page.check("#stress");
    for (const machine of ["tam", "mips"]) {
      await run(page, machine);
      await stepUntil(page, "#collection", /Old half.*moved to.*moved to.*New half.*item300000/s);
      assert.ok(await page.locator("#stack path.moved").count() >= 2);
      await picture(`collection-${machine}`);
    }
    await press(page, "#tab-registers");
    assert.ok(await page.locator("#interference .range").count() >= 3);
    await picture("registers");

    assert.equal(fs.readFileSync(file, "utf8"), original);
    await page.keyboard.press("Control+s");
    await page.locator("#saved", { hasText: "saved" }).waitFor();
    assert.equal(fs.readFileSync(file, "utf8"), original.replace("with(20", "with(20 + 5"));
    await close();
  });
}

test("Lox starts with its own example, and its closures are in the heap", async () => {
  const { page, picture, close } = await serve([], { binary: "lox", name: "live-lox", colorScheme: "dark" });
  await settled(page);
  assert.equal(await page.inputValue("#language"), "lox");
  await page.selectOption("#example", { label: "a new file" });
  await page.click("#text");
  await page.keyboard.type("fun counter() {\nvar n = 0.5;\nfun next() { n = n + 1; return n; }\nreturn next; }\nvar c = counter();\nprint c() +");
  await settled(page);
  assert.match(await text(page, "#diagnostics"), /Main\.lox:6:.*expected an expression/);
  await page.keyboard.type(" c();");
  await run(page, "source");
  await stepUntil(page, "#forward", /returns2\.5/);
  assert.match(await text(page, "#stack"), /cellvalue2\.5/);
  await picture("heap");
  await press(page, "#end");
  assert.equal(await text(page, "#output"), "4\n");
  await run(page, "mips");
  await stepUntil(page, "#line-forward", /number1\.5/);
  await picture("mips");
  await close();
});

test("the language, its options, the level and the input each renew the page", async () => {
  const { page, picture, close } = await serve([], { name: "live-triangle" });
  await page.selectOption("#language", "triangle");
  await page.selectOption("#example", { label: "a new file" });
  await page.fill("#text", "let var a: array 3 of Integer;\n  proc twice(var n: Integer) ~ n := n * (1 + 1)\nin begin getint(var a[1]);\n  repeat twice(var a[1]) until true;\n  putint(a[1]) end");
  await settled(page);
  assert.match(await text(page, "#diagnostics"), /-X loops/);
  await page.click("#options summary");
  await page.check("[value=loops]");
  await page.fill("#input textarea", "21");
  await run(page, "source");
  await stepUntil(page, "#forward", /twicen21/);
  assert.equal(await page.locator("#stack path.arrow").count(), 1);
  await picture("reference");
  await press(page, "#end");
  assert.equal(await text(page, "#output"), "42");
  await page.click("#tab-stages");
  assert.match(await text(page, "#ir"), /\(add 1 1\)/);
  await page.selectOption("#level", "-O2");
  await settled(page);
  assert.doesNotMatch(await text(page, "#ir"), /\(add 1 1\)/);
  assert.ok(await page.locator("#save").isHidden());
  await close();
});

test("a Joos class can have any name, and many lines can be put in at once", async () => {
  const { page, picture, close } = await serve(["--lang", "joos"], { name: "live-joos" });
  await page.selectOption("#example", { label: "a new file" });
  await settled(page);
  assert.ok(await page.locator("#diagnostics").isHidden());
  const ring = "public class Ring {\n  public Ring next;\n  public Ring() {}\n  public static int test() {\n    Ring a = new Ring();\n    a.next = new Ring();\n    a.next.next = a;\n    return 1 / 0;\n  }\n}\n";
  await page.fill("#text", ring + "//\n".repeat(60));
  await settled(page);
  assert.match(await text(page, "#diagnostics"), /Ring\.java/);
  assert.equal(await page.locator("#source .line").nth(10).textContent(), "11//");
  await page.fill("#name", "Ring.java");
  await run(page, "source");
  await press(page, "#end");
  assert.match(await text(page, ".failure"), /zero/);
  assert.doesNotMatch(await text(page, "#stack"), /MAX_VALUE/);
  await picture("ring");
  await press(page, "#use-mips");
  await press(page, "#end");
  assert.match(await page.locator("#stack .frame:not(:has(.slot.faint))").first().textContent(), /Ring\.test/);
  await close();
});

test("output that is cut says so, and a frame with many variables shows its newest", async () => {
  const { page, picture, close } = await serve(["--lang", "cool"], { name: "live-large" });
  const lets = Array.from({ length: 60 }, (_, at) => `let x${at} : Int <- ${at} in`).join(" ");
  const doubling = "let s : String <- \"ab\" in { while s.length() < 300000 loop s <- s.concat(s) pool; out_string(s); }";
  await page.fill("#text", `class Main inherits IO { main() : Object { ${lets} ${doubling} }; };`);
  await run(page, "source");
  await stepUntil(page, "#forward", /…\d+ more.*x5959/s);
  await press(page, "#end");
  assert.match(await text(page, "#console"), /abThe output is cut here, after 256 KiB/);
  await picture("cut");
  await close();
});
