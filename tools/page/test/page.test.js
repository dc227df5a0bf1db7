// The page of `explain`.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { open, scratch } from "./browser.js";

const lit = async (page, pane) => (await page.locator(`#${pane} :is(.linked, .near)`).allTextContents()).join("\n");
const token = (page, text) => page.locator("#source [data-item]").getByText(text, { exact: true });

// For each program: a word of its source, and what choosing that word must light in the tree, the IR (as text and as a tree), MIPS and TAM.
const programs = [
  { file: "examples/triangle/primes.tri", word: "//", tree: /Operator \/\//, ir: /^\(remainder/, node: /remainder/, mips: /mfhi/, tam: /CALL +mod/, output: /^2 3 5 7/ },
  { file: "examples/mini-triangle/gcd.mt", word: "*", tree: /Operator \*/, ir: /^\(multiply/, node: /multiply/, mips: /mul/, tam: /CALL +mult/, output: /^21$/, colorScheme: "dark" },
  { file: "examples/micro-english/story.me", word: "like", tree: /Verb like/, ir: /like\(I/, node: /like\(I/, mips: /jal +write_string/, tam: /write_string/, output: /like\(I, the mat\)\n$/ },
  { file: "examples/cool/shapes.cl", word: "/", tree: /Binary \//, ir: /\(divide/, node: /divide/, mips: /div/, tam: /wide_divide/, output: /^a point of area 0\n/, colorScheme: "dark" },
  { file: "examples/plugins/simple/programs/fib.simple", word: "+", tree: /Binary/, ir: /\(add/, node: /add/, mips: /addu/, tam: /wide_add/, output: /^(89\n)?$/, binary: "simple",
    flags: ["--input", "examples/plugins/simple/programs/fib.in"] },
];

test("MIPS assembly is stepped through, each line beside its machine instructions", async () => {
  const { page, picture, close } = await open("tests/programs/machines/pseudo.s");
  assert.deepEqual(await page.locator("[role=tab]").allTextContents(), ["Run"]);
  await page.locator("#code .current").waitFor();
  assert.match(await page.locator("#code .current").textContent(), /^00400024 {2}[0-9a-f]{8} {2}\w+/);
  const first = await page.locator("#source .current").textContent();
  await page.locator("#line-forward").click();
  assert.notEqual(await page.locator("#source .current").textContent(), first);
  await picture("run");
  await page.locator("#end").click();
  assert.match(await page.locator("#written").textContent(), /^7\n-14285\n/);
  await close();
});

for (const program of programs) {
  test(program.file, async () => {
    const { page, picture, close } = await open(program.file, program);
    const word = token(page, program.word).first();
    await word.hover();
    assert.notEqual(await lit(page, "tree"), "");
    await page.locator("h1").hover();
    assert.equal(await lit(page, "tree"), "");
    await word.click();
    await page.locator("h1").hover();
    assert.match(await lit(page, "tree"), program.tree);
    assert.match(await lit(page, "target-mips"), program.mips);
    assert.match(await lit(page, "target-tam"), program.tam);
    assert.match(await lit(page, "ir"), program.ir);
    assert.ok((await lit(page, "tokens")).includes(program.word));

    await page.locator("#attributes .choice").first().click();
    assert.match(await page.locator("#attributes").textContent(), /Computed from/);
    await picture("stages");
    await page.keyboard.press("Escape");
    await page.locator("#target-tam .line[data-item]").last().click();
    assert.notEqual(await lit(page, "source"), "");
    await word.click();
    await page.locator("#tree .body").focus();
    const before = await page.locator("#tree .chosen").getAttribute("data-item");
    await page.keyboard.press("ArrowUp");
    assert.notEqual(await page.locator("#tree .chosen").getAttribute("data-item"), before);
    await page.keyboard.press("Escape");

    await page.keyboard.press("2");
    assert.ok(await page.locator("#passes .choice").count() > 20);
    await picture("optimiser");
    await page.keyboard.press("3");
    assert.ok(await page.locator("#flow rect.block").count() > 0);
    await picture("registers");

    await page.keyboard.press("5");
    await word.click();
    assert.match(await page.locator("#ir-tree .chosen").textContent(), program.node);
    await page.keyboard.press("Escape");
    await page.locator("#ir-tree [data-item]", { hasText: /^function / }).first().dispatchEvent("click");
    assert.match(await page.locator("#ir-attributes").textContent(), /frame_size = \d/);
    await picture("analysis");
    await page.keyboard.press("Escape");

    await page.keyboard.press("4");
    for (const machine of ["tam", "mips"]) {
      await page.click(`#use-${machine}`);
      const state = () => Promise.all(["#counter", "#code .current", "#registers", "#stack", "#written"].map((part) => page.locator(part).textContent()));
      const first = await state();
      await page.keyboard.press("ArrowRight");
      assert.notDeepEqual(await state(), first);
      await page.keyboard.press("ArrowLeft");
      assert.deepEqual(await state(), first);
      await page.keyboard.press("Shift+ArrowRight");
      assert.equal(await page.locator("#source .current").count(), 1);
      await page.locator("input[type=range]").evaluate((slider) => {
        slider.value = Math.floor(slider.max * 0.6);
        slider.dispatchEvent(new Event("input"));
      });
      await page.keyboard.press("Shift+ArrowLeft");
      await picture(`run-${machine}`);
      await page.keyboard.press("End");
      assert.match(await page.locator("#written").textContent(), program.output);
      assert.match(await page.locator("#output .prose").textContent(), /has finished|is cut here/);
    }
    await close();
  });
}

test("a large tree opens folded to fit, unfolds towards what is chosen, and zooms", async () => {
  const { page, picture, close } = await open("examples/cool/shapes.cl", { name: "folding" });
  const [labels, width] = [() => page.locator("#tree [data-item]").allTextContents(), async () => (await page.locator("#tree svg").boundingBox()).width];
  await page.waitForFunction(() => document.querySelectorAll("#tree [data-item]").length > 4);
  assert.ok((await labels()).includes("Class Wedge") && await width() <= (await page.locator("#tree").boundingBox()).width);
  await picture("first");
  await token(page, "/").click();
  assert.ok((await labels()).includes("Integer 2") && !(await labels()).includes("Method describe"));
  await picture("chosen");
  const before = await width();
  await page.click("#tree [title='Zoom in']");
  assert.ok(await width() > 1.2 * before);
  await page.locator("#tree .fold").first().click();
  assert.deepEqual(await labels(), ["Program"]);
  await close();
});

test("the registers open on a function with a loop, and no edge of its graph joins one colour", async () => {
  const { page, close } = await open("examples/cool/list.cl");
  await page.keyboard.press("3");
  assert.equal(await page.inputValue("#flow select"), "Main.reversed");
  await page.locator("#interference .range").first().hover();
  const homes = await page.locator("#interference .range:not(.dim) text:last-child").allTextContents();
  assert.ok(homes.length > 1 && homes.filter((home) => home === homes[0]).length === 1, String(homes));
  await close();
});

test("frames show their static and dynamic links, and a cut recording says so", async () => {
  const { page, close } = await open("examples/triangle/permutations.tri", { flags: ["--max-steps", "60"] });
  await page.keyboard.press("4");
  await page.click("#use-tam");
  await page.keyboard.press("End");
  assert.match(await page.locator("#stack").textContent(), /dynamic link → countIf.*static link → globals/);
  assert.match(await page.locator("#output").textContent(), /cut here, after 60 steps/);
  await close();
});

test("an attribute's arrows come from the nodes that it read", async () => {
  const { page, close } = await open("examples/micro-english/story.me");
  await token(page, ".").first().click();
  await page.locator("#tree g", { hasText: "Sentence" }).first().click();
  await page.locator("#attributes .choice", { hasText: "meaning" }).click();
  assert.equal(await page.locator("#tree .arrows path.synthesised").count(), 3);
  await close();
});

test("a program with errors shows them, and the stages that succeeded", async () => {
  const { page, picture, close } = await open("tests/programs/errors/rules.tri", { status: 1 });
  await page.locator("#diagnostics .error", { hasText: "countr" }).click();
  assert.equal(await lit(page, "source"), "countr");
  assert.match(await page.locator("#ir").textContent(), /did not get this far/);
  await picture("stages");
  for (const key of "234") await page.keyboard.press(key);
  await close();
});

test("source text stays text", async () => {
  const markup = "</script><img src=x onerror=\"console.log('ran')\"><!--<script>😀";
  const file = path.join(scratch, "<", "script><b>.cl");
  fs.mkdirSync(path.dirname(file));
  fs.writeFileSync(file, `-- ${markup} "DATA"\nclass Main inherits IO { main() : Object { out_string("${markup.replaceAll("\"", "\\\"")}") }; };\n`);
  const { page, close } = await open(file);
  assert.ok((await page.locator("#source").textContent()).includes(markup));
  assert.equal(await page.locator("img, h1 b").count(), 0);
  await token(page, "Main").click();
  assert.match(await lit(page, "tree"), /Class Main/);
  await page.keyboard.press("4");
  await page.click("#end");
  assert.equal(await page.locator("#written").textContent(), markup);
  await close();
});
