// The pages of `regex`, `scan` and `grammar`.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { open, scratch } from "./browser.js";

const PROJECTOR = { width: 1280, height: 720 };
const report = (command, subject, name, flags = [], more = {}) => open(subject, { command, name, flags: [...flags, "--format", "html"], ...more });
const shown = (page, selector) => page.locator(`.view:not([hidden]) ${selector}`);
const drawnNodes = (page) => shown(page, ".node:not(.unborn)");
const step = async (page, times = 1) => {
  for (let count = 0; count < times; count += 1) await page.keyboard.press("ArrowRight");
};

// Requires that all of a picture is in its pane, that no node covers another, and that its text is at least so high.
async function assertReadable(page, least) {
  await page.waitForFunction(() => !document.querySelector(".view:not([hidden]) svg").getAttribute("width").endsWith("rem"));
  const [pane, boxes] = [await shown(page, ".drawn").boundingBox(), await Promise.all((await shown(page, ".node").all()).map((node) => node.boundingBox()))];
  const overlap = (one, other) => one.x < other.x + other.width && other.x < one.x + one.width && one.y < other.y + other.height && other.y < one.y + one.height;
  boxes.forEach((box, index) => {
    assert.ok(box.x >= pane.x && box.x + box.width <= pane.x + pane.width && box.y + box.height <= pane.y + pane.height, `node ${index} is out of sight`);
    assert.ok(!boxes.slice(0, index).some((other) => overlap(box, other)), `node ${index} covers another`);
  });
  const { height } = await shown(page, ".node text").first().boundingBox();
  assert.ok(height >= least, `the text is ${height} high`);
}

test("each construction of a pattern is stepped through", async () => {
  const { page, picture, close } = await report("regex", "(a|b)*abb", "regex", ["--match", "abba", "--equals", "(a|b)*bb"]);
  assert.equal(await drawnNodes(page).count(), 11);
  await step(page, 3);
  assert.deepEqual(await drawnNodes(page).allTextContents(), ["1", "2", "3", "4", "5", "6"]);
  await picture("thompson");
  await page.locator("#tab-berry-sethi").click();
  await picture("berry-sethi");
  await page.locator("#tab-subsets").click();
  await step(page);
  assert.deepEqual(await drawnNodes(page).allTextContents(), ["A", "B", "C"]);
  assert.match(await shown(page, "tr.current").textContent(), /^A0 1 2 4 7/);
  await picture("subsets");
  await page.locator("#tab-match").click();
  await step(page, 4);
  assert.equal(await shown(page, ".node.linked").textContent(), "3");
  await page.locator("#tab-equality").click();
  assert.match(await shown(page, ".summary").textContent(), /only the second matches "bb"/);
  await picture("equality");
  await close();
});

test("an automaton of twenty states can be read on a projector", async () => {
  const { page, picture, close } = await report("regex", "(ab|c)*(a|b)+c?d", "twenty", [], { viewport: PROJECTOR, colorScheme: "dark" });
  assert.ok(await drawnNodes(page).count() >= 20);
  await assertReadable(page, 12);
  await picture("thompson");
  await close();
  const minimal = await report("regex", "(if|in|int|else|end|elif|while)|[0-9]+(\\.[0-9]+)?(e[0-9]+)?|<=?", "words", [], { viewport: PROJECTOR });
  await minimal.page.locator("#tab-minimal").click();
  await assertReadable(minimal.page, 12);
  await minimal.picture("minimal");
  await minimal.close();
});

test("maximal munch lights the states that a token went through", async () => {
  const input = path.join(scratch, "input");
  fs.writeFileSync(input, "if 1..2");
  const { page, picture, close } = await report("scan", "examples/lessons/munch.l", "scan", [input]);
  assert.match(await shown(page, ".summary").textContent(), /can never match/);
  await page.locator("#tab-maximal-munch").click();
  await step(page, 3);
  assert.match(await shown(page, "tr.current").textContent(), /read "\." too, and stepped back/);
  assert.equal(await shown(page, ".node.linked").count(), 3);
  await picture("munch");
  await close();
});

test("an LR automaton grows, and a parse builds its tree", async () => {
  const { page, picture, close } = await report("grammar", "examples/lessons/sums.bnf", "lr", ["--method", "lalr", "--parse", "int * ( int + int )"]);
  await page.locator("#tab-lalr-1-automaton").click();
  assert.equal(await drawnNodes(page).count(), 11);
  await assertReadable(page, 10);
  await picture("automaton");
  await page.locator("#tab-merged-states").click();
  assert.match(await shown(page, ".summary").textContent(), /LR\(1\) has 20 states/);
  await picture("merged");
  await page.locator("#tab-lalr-1-parse").click();
  await step(page, 5);
  assert.deepEqual(await drawnNodes(page).allTextContents(), ["int", "*", "(", "T", "int"]);
  await picture("parse");
  await close();
});

test("the sets are found step by step, and a predictive parse grows from the root", async () => {
  const { page, picture, close } = await report("grammar", "examples/lessons/factored.bnf", "ll", ["--method", "ll1", "--parse", "int * int"]);
  await page.locator("#tab-finding-the-sets").click();
  await step(page, 3);
  assert.match(await shown(page, "tr.current").textContent(), /^FIRST\(X\) gains \+/);
  await picture("sets");
  await page.locator("#tab-ll-1-parse").click();
  await step(page);
  assert.deepEqual(await drawnNodes(page).allTextContents(), ["E", "T", "X"]);
  await close();
});

test("a conflict has its two trees side by side", async () => {
  const { page, picture, close } = await report("grammar", "examples/grammars/cool.y", "cool");
  await page.locator("#tab-cause-1").click();
  assert.deepEqual((await shown(page, ".caption").allTextContents()).map((caption) => caption.split(" ")[0]), ["reduce", "shift"]);
  assert.equal(await shown(page, ".node.marked").count(), 2);
  await picture("cause");
  await close();
});

test("symbols stay text", async () => {
  const [file, symbols] = [path.join(scratch, "marks.bnf"), ["</script><script>alert(1)</script>", "<img/src=x/onerror=alert(1)>", "\"DATA\"", "&amp;"]];
  fs.writeFileSync(file, `S -> S S | ${symbols.join(" ")}\n`);
  const { page, close } = await report("grammar", file, "marks", ["--parse", symbols.join(" ")]);
  for (const tab of await page.locator("[role=tab]").all()) await tab.click();
  assert.deepEqual(await drawnNodes(page).allTextContents(), ["S", ...symbols]);
  assert.equal(await page.locator("img").count(), 0);
  await close();
});
