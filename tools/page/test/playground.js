// What the playground must do, as a site and under `serve` alike. Each test opens it in a fresh browser profile.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { binaries, root, settled, visit } from "./browser.js";

export const text = (page, selector) => page.locator(selector).textContent();
const EDITOR = "#source :is(textarea, .cm-content)";

// A link as a teacher would write it. A key whose value is `true` stands alone.
export const link = (fields) => `#${Object.entries(fields).map(([key, value]) => (value === true ? key : `${key}=${encodeURIComponent(value)}`)).join("&")}`;

// What is in the editor, if that is short enough to be all on the screen.
export const source = (page) => page.locator(EDITOR).evaluate((editor) => editor.value ?? [...editor.children].map((line) => line.textContent).join("\n"));

// Puts the caret at the end, and types.
export async function type(page, typed) {
  await page.locator(EDITOR).focus();
  await page.keyboard.press("Control+End");
  await page.keyboard.type(typed);
  await settled(page);
}

export async function press(page, ...buttons) {
  for (const button of buttons) {
    await page.click(button);
    await settled(page);
  }
}

const clickLineNumber = (page, line) => page.locator("#source :is(.number, .cm-gutterElement):visible").getByText(String(line), { exact: true }).click();
const word = (page, spelling) => page.locator("#source :is(.line, .cm-line) span").getByText(spelling, { exact: true });

async function pointAt(page, spelling) {
  const { x, y, width, height } = await word(page, spelling).last().boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 3 });
}

const LONG_RUN = `let var i: Integer; var j: Integer
in begin
  i := 0;
  while i < 300 do begin
    j := 0;
    while j < 200 do
      j := j + 1;
    if i > 290 then
      putint(i)
    else;
    i := i + 1
  end
end`;

export function testPlayground(host, addressOf) {
  async function open(fields, looks = {}) {
    const opened = await visit(await addressOf(), { name: host, fragment: typeof fields === "string" ? fields : fields ? link(fields) : "", ...looks });
    await settled(opened.page);
    return opened;
  }
  const check = (title, fields, steps) => test(`${host}: ${title}`, async () => {
    const opened = await open(fields);
    await steps(opened.page, opened);
    await opened.close();
  });

  check("typing renews every pane, and an error can be clicked and fixed", { lang: "triangle", source: "let var total: Integer in " }, async (page) => {
    await type(page, "totl := 40 + 2");
    assert.match(await text(page, "#diagnostics"), /did you mean `total`/);
    await page.click("#diagnostics .choice");
    assert.equal(await page.evaluate(() => getSelection().toString()), "totl");
    await press(page, "#diagnostics [title='Write total']");
    assert.equal(await source(page), "let var total: Integer in total := 40 + 2");
    assert.match(await text(page, "#ir"), /\(add 40 2\)/);
    assert.equal(await text(page, "#source .as-keyword >> nth=0"), "let");
    await pointAt(page, "40");
    assert.match(await text(page, "#target-tam .linked"), /LOADL +40/);
  });

  check("Tab, Enter and Ctrl+/ lay out the text, undo goes by more than characters, and Tab can leave", { lang: "cool", source: "" }, async (page) => {
    await type(page, "let\nfirst second");
    assert.equal(await source(page), "let\n  first second");
    for (const key of ["Home", "End", "Control+/"]) await page.keyboard.press(key);
    assert.equal(await source(page), "let\n  -- first second");
    await page.keyboard.press("Control+z");
    await page.keyboard.press("Control+z");
    assert.doesNotMatch(await source(page), /sec|--/);
    await page.keyboard.press("Control+y");
    await page.keyboard.press("Tab");
    assert.equal(await source(page), "let\n  first second  ");
    await page.keyboard.press("Escape");
    await page.keyboard.press("Tab");
    assert.ok(await page.locator(EDITOR).evaluate((editor) => document.activeElement !== editor));
    await page.fill("#name", "");
    await page.keyboard.type("a2.cl");
    assert.equal(await text(page, "[role=tab][aria-selected=true]"), "Stages");
  });

  check("names are completed, explained, and followed to another file", `${link({ lang: "cool", name: "main.cl", source: "class Main { main() : Int { (new Counter).\n}; };" })}&${link({ name: "counter.cl", source: "class Counter {\n  increment() : Int { 1 };\n};" }).slice(1)}`, async (page) => {
    await page.locator(EDITOR).focus();
    await page.keyboard.press("Control+Home");
    await page.keyboard.press("End");
    await page.keyboard.type("inc");
    await page.keyboard.press("Control+Space");
    await page.getByRole("option", { name: /increment/ }).waitFor();
    await page.waitForTimeout(150);
    await page.keyboard.press("Tab");
    await page.keyboard.type("()");
    await settled(page);
    assert.match(await source(page), /\)\.increment\(\)\n/);
    assert.ok(await page.locator("#diagnostics").isHidden());
    await pointAt(page, "increment");
    await page.locator(".hover:has-text(': Int'), #text[title*=': Int']").waitFor();
    for (const key of ["ArrowLeft", "ArrowLeft", "ArrowLeft", "F12"]) await page.keyboard.press(key);
    await page.locator("#files [aria-pressed=true]", { hasText: "counter.cl" }).waitFor();
    assert.equal(await page.evaluate(() => getSelection().toString()), "increment");
    await page.locator("#source .as-method").waitFor();
  });

  const SUMS = "let var a: Integer; var b: Integer in begin put('?'); getint(var a); put('?'); getint(var b); putint(a + b) end";
  check("a program that reads asks for its input, on each target", { lang: "triangle", source: SUMS }, async (page) => {
    for (const target of ["interp", "mips", "tam"]) {
      await page.selectOption("#target", target);
      await press(page, "#run");
      for (const line of ["40\n", "2\n"]) {
        await page.locator("#line:focus").waitFor();
        await page.keyboard.type(line);
        await settled(page);
      }
      assert.equal(await text(page, "#output"), "??42");
    }
    await press(page, "#run", "#end-input");
    assert.match(await text(page, "#ending"), /error\[R0001\]/);
    await page.fill("#input textarea", "1 2");
    await press(page, "#run");
    assert.equal(await text(page, "#output"), "??3");
  });

  check("i386 code and registers are shown when it is chosen, and it is not run", { lang: "triangle", source: SUMS }, async (page) => {
    assert.equal(await page.locator("#target-i386").count(), 0);
    await page.selectOption("#target", "i386");
    await settled(page);
    assert.match(await text(page, "#target-i386"), /mov +esp, eax/);
    await page.getByRole("tab", { name: "Registers" }).click();
    await page.getByText(/\be(bx|si|ax)\b/).locator("visible=true").first().waitFor();
    await press(page, "#run");
    assert.match(await text(page, "#ending"), /runs only what it can simulate/);
  });

  check("an endless loop shows its output, can be edited beside, and stops", { lang: "triangle", source: "begin put('a'); while true do end" }, async (page) => {
    for (const target of ["interp", "mips", "tam"]) {
      await page.selectOption("#target", target);
      await page.click("#run");
      await page.locator("#output", { hasText: "a" }).waitFor();
      await page.selectOption("#level", "-O1");
      await page.locator("body:not([data-busy]) #stop:enabled").waitFor();
      await press(page, "#stop");
      assert.equal(await text(page, "#ending"), "Stopped.");
    }
    await press(page, "#tab-debug");
    await page.click("#end");
    await press(page, "#stop", "#forward");
    assert.equal(await text(page, "#counter"), "Step 2");
  });

  check("endless output is cut and says so", { lang: "cool", source: `class Main inherits IO { main() : Object { while true loop out_string("${"word ".repeat(15)}\\n") pool }; };` }, async (page) => {
    await page.click("#run");
    await page.getByText("The output is cut here").waitFor();
    await press(page, "#stop");
    assert.ok(await text(page, "#output") === `${"word ".repeat(15)}\n`.repeat(20_000).slice(0, 1 << 20));
  });

  for (const [what, program, ending] of [
    ["a memory hog", 'class Main { main() : Object { let s : String <- "ab" in while true loop s <- s.concat(s) pool }; };', /memory/],
    ["a deep recursion", 'class Main inherits IO { f() : Int { 1 + f() }; main() : Object { { out_string("so far"); f(); } }; };', /stack/],
  ]) {
    check(`${what} gets a message, and leaves the page working`, { lang: "cool", source: program }, async (page) => {
      for (const target of ["interp", "mips", "tam"]) {
        await page.selectOption("#target", target);
        await press(page, "#run");
        assert.match(await text(page, "#ending"), ending, target);
        assert.equal(await text(page, "#output"), program.includes("so far") ? "so far" : "");
      }
      await type(page, " ?");
      assert.equal(await source(page), `${program} ?`);
      assert.match(await text(page, "#diagnostics"), /S0002/);
    });
  }

  check("a breakpoint past step 100,000 is reached, and stepped from in both directions", { lang: "triangle", source: LONG_RUN }, async (page, { picture }) => {
    const step = async () => Number((await text(page, "#counter")).match(/[\d,]+/)[0].replaceAll(",", ""));
    await clickLineNumber(page, 9);
    await press(page, "#debug");
    for (const way of ["source", "tam", "mips"]) {
      if (way !== "source") await press(page, `#use-${way}`, "#continue");
      const first = await step();
      assert.ok(first > 100_000, `${way} stops at ${first}`);
      assert.match(await text(page, "#source :is(.line, .cm-line).current"), /putint\(i\)/);
      assert.match(await text(page, "#stack"), /i291/, way);
      await press(page, "#back");
      assert.equal(await step(), first - 1);
      await press(page, "#forward", "#continue");
      assert.equal(await text(page, "#output"), "291");
      assert.match(await text(page, "#stack"), /i292/);
      await picture(`breakpoint-${way}`);
      await press(page, "#reverse");
      assert.equal(await step(), first);
      await press(page, "#end");
      assert.match(await text(page, "#output"), /298299$/);
      await press(page, "#line-back", "#start");
      assert.equal(await step(), 1);
    }
    await page.locator(EDITOR).focus();
    for (const key of ["Control+Home", "Enter", ...Array(4).fill("ArrowDown")]) await page.keyboard.press(key);
    await settled(page);
    assert.equal(await page.locator("#source .breakpoint").textContent().then(parseInt), 10);
    await press(page, "#to-cursor");
    assert.match(await text(page, "#source :is(.line, .cm-line).current"), /j := 0/);
  });

  check("a run that is stepped through asks for its input too", { lang: "triangle", source: SUMS, view: "Debug" }, async (page) => {
    for (const line of ["40\n", "2\n"]) {
      await press(page, "#end");
      await page.keyboard.type(line);
      await settled(page);
      assert.doesNotMatch(await text(page, "#ending"), /waiting/);
    }
    await press(page, "#end");
    assert.equal(await text(page, "#output"), "??42");
  });

  check("work survives a reload, and a link does not replace it", null, async (page, { address }) => {
    await page.selectOption("#language", "triangle");
    await page.selectOption("#example", { label: "a new file" });
    await type(page, "put('m')");
    await page.reload();
    await settled(page);
    assert.equal(await source(page), "put('m')");

    await page.goto(address + link({ lang: "triangle", source: "put('t')", run: true }));
    await page.locator("#output", { hasText: "t" }).waitFor();
    await type(page, "; puteol()");
    await page.reload();
    await settled(page);
    assert.equal(await source(page), "put('t'); puteol()");
    await page.selectOption("#example", await page.locator("#example option", { hasText: "Main.tri" }).getAttribute("value"));
    assert.equal(await source(page), "put('m')");

    const other = await open(null, { profile: page.context() });
    await type(other.page, "; put('2')");
    await page.locator("#source", { hasText: "'2'" }).waitFor();
    await other.close();
  });

  check("another tab takes nothing that was typed in this one", { lang: "cool", source: "" }, async (page) => {
    const elsewhere = async (action) => {
      const other = await open(null, { profile: page.context() });
      await action(other.page);
      await page.locator("#state", { hasText: "Another tab has" }).waitFor();
      await other.close();
      assert.equal(await source(page), "-- mine");
    };
    await type(page, "-- mine");
    await elsewhere((other) => type(other, " and theirs"));
    assert.equal(await page.locator("#example [label='Your work'] option").count(), 2);
    await type(page, "!");
    await page.keyboard.press("Backspace");
    await elsewhere((other) => other.on("dialog", (dialog) => dialog.accept()) && press(other, "#file-menu summary", "#delete"));
    await page.reload();
    await settled(page);
    assert.equal(await source(page), "-- mine");
  });

  check("an edit can be undone after a look at an example", { lang: "cool", source: "-- mine" }, async (page) => {
    await page.locator(EDITOR).press("Control+a");
    await page.keyboard.type("x");
    await page.selectOption("#example", { label: "shapes.cl" });
    await page.selectOption("#example", { index: 0 });
    await page.locator(EDITOR).press("Control+z");
    assert.equal(await source(page), "-- mine");
  });

  check("a shared link holds everything, and opens in a fresh profile", { lang: "triangle", X: "loops", source: "let var c: Char in repeat begin get(var c); put(c) end until c = '&' ! é + 100% <b>" }, async (page) => {
    await page.fill("#input textarea", "a=b#&");
    await page.selectOption("#target", "tam");
    await page.selectOption("#level", "-O1");
    await clickLineNumber(page, 1);
    await page.click("#share summary");
    await page.check("#runs");
    const shared = await open(new URL(await page.inputValue("#link")).hash);
    assert.equal(await source(shared.page), await source(page));
    assert.equal(await text(shared.page, "#output"), "a=b#&");
    assert.deepEqual([await shared.page.inputValue("#target"), await shared.page.inputValue("#level")], ["tam", "-O1"]);
    assert.equal(await shared.page.locator("#source .breakpoint").count(), 1);
    await shared.close();
  });

  test(`${host}: every link that has been released opens`, async () => {
    for (const line of fs.readFileSync(path.join(root, "tests/formats/links.jsonl"), "utf8").trim().split("\n")) {
      const { link: fragment, output, state = "" } = JSON.parse(line);
      const { page, close } = await open(fragment);
      assert.deepEqual([await text(page, "#output"), await text(page, "#state")], [output, state], fragment);
      assert.equal(await page.locator("main img:not(.cm-widgetBuffer)").count(), 0);
      await close();
    }
  });

  check("files are opened in any encoding, and downloaded with their code", null, async (page) => {
    const program = "! café\nputint(6 * 7)\n";
    await page.setInputFiles("#picker", { name: "answer.tri", mimeType: "text/plain", buffer: Buffer.from(`\uFEFF${program.replaceAll("\n", "\r\n")}`, "utf16le") });
    await page.locator("#ir", { hasText: "(multiply 6 7)" }).waitFor();
    assert.equal(await page.inputValue("#language"), "triangle");
    async function downloaded(item) {
      await page.click("#file-menu summary");
      const [download] = await Promise.all([page.waitForEvent("download"), page.click(item)]);
      return { name: download.suggestedFilename(), bytes: fs.readFileSync(await download.path()) };
    }
    assert.deepEqual(await downloaded("#download-source"), { name: "answer.tri", bytes: Buffer.from(program) });
    const native = spawnSync(path.join(binaries, "hourglass"), ["build", "-", "--lang", "triangle", "--target", "tam", "-O0", "-o", "-"], { input: program });
    assert.deepEqual(await downloaded("#download-tam"), { name: "answer.tam", bytes: native.stdout });
  });

  check("machine code, IR text and the exercises are live", null, async (page, { picture }) => {
    for (const [kind, output] of [["mips", /^The sum is 55$/], ["tam", /256\n512\n$/], ["hir", /81\n100\n$/], ["regex", /minimal/i], ["scan", /rules/], ["grammar", /FIRST/]]) {
      await page.selectOption("#language", kind);
      await settled(page);
      await picture(kind);
      await press(page, "#run");
      assert.match(await text(page, "#output"), output, kind);
    }
    await type(page, "E -> E + E\n");
    assert.match(await text(page, "#diagnostics"), /conflict/);
    await page.selectOption("#language", "regex");
    await page.fill("#setting-equals", "(a*b)+b");
    await type(page, "|(c");
    await page.keyboard.press("Control+End");
    await page.keyboard.type("(*");
    await settled(page);
    assert.match(await text(page, "#diagnostics"), /G0001/);
    await page.selectOption("#language", "mips");
    await settled(page);
    await clickLineNumber(page, 14);
    await press(page, "#debug");
    assert.equal(await text(page, "#output"), "");
    assert.match(await text(page, "#registers"), /\$t1 55/);
  });

  check("a lesson is a page, and its examples open in the editor", null, async (page, { picture }) => {
    await page.click("#lessons");
    await page.getByRole("link", { name: "Interface dispatch" }).click();
    await picture("lesson");
    await page.getByRole("link", { name: /Open in the editor: run/ }).click();
    await settled(page);
    assert.equal(await page.locator("#files button").count(), 4);
    assert.match(await text(page, "#ending"), /Finished/);
  });

  check("panes are resized by the pointer or the keys, and hidden", null, async (page) => {
    const width = async () => Math.round((await page.locator("#source").boundingBox()).width);
    const before = await width();
    const { x, y } = await page.locator("main > .splitter").boundingBox();
    await page.mouse.move(x + 3, y + 200);
    await page.mouse.down();
    await page.mouse.move(x + 103, y + 200);
    await page.mouse.up();
    assert.ok(Math.abs(await width() - before - 100) < 3);
    await page.locator("main > .splitter").press("ArrowLeft");
    assert.ok(Math.abs(await width() - before - 70) < 3);
    await page.click("#tokens .folder");
    await type(page, " ");
    assert.ok(await page.locator("#tokens .body").isHidden());
  });

  for (const [size, viewport] of Object.entries({ phone: { width: 390, height: 800 }, laptop: { width: 1440, height: 860 }, projector: { width: 1280, height: 720 } })) {
    for (const colorScheme of ["light", "dark"]) {
      test(`${host}: nothing is clipped or unnamed on a ${size}, ${colorScheme}`, async () => {
        const { page, picture, close } = await open(null, { name: `${host}-${size}-${colorScheme}`, viewport, colorScheme });
        if (size === "projector") await press(page, "#larger", "#larger");
        await press(page, "#run");
        await picture("stages");
        await clickLineNumber(page, 18);
        await press(page, "#debug", "#use-mips", "#continue");
        await picture("debug");
        const overflows = (element) => element.scrollWidth > element.clientWidth;
        assert.deepEqual([await page.locator("html").evaluate(overflows), await page.locator("#code .body").evaluate(overflows)], [false, false]);
        assert.ok(await page.locator("#stack .body").evaluate((body) => body.clientHeight / parseFloat(getComputedStyle(body).lineHeight)) > 10);
        await page.click("#share summary");
        await page.locator("#share [role=status]", { hasText: "link" }).or(page.getByText("Copied")).waitFor();
        await page.waitForFunction(() => document.querySelector("#share > div").getBoundingClientRect().right <= innerWidth);
        assert.doesNotMatch(await page.locator("body").ariaSnapshot(), /- (button|textbox|combobox|slider|checkbox)\b(?! ")/);
        await close();
      });
    }
  }
}
