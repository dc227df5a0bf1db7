// Each way in which a save could lose someone's work.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { scratch, startServer, visit } from "./browser.js";

// A new file in a folder of its own.
function made(name, content) {
  const file = path.join(fs.mkdtempSync(path.join(scratch, "save-")), name);
  fs.writeFileSync(file, content);
  return file;
}

const read = (file) => fs.readFileSync(file, "utf8");

async function tab(server) {
  const opened = await visit(server.address, { name: "saving", isRefused: true });
  const { page } = opened;
  const saveAs = async (text) => {
    await page.fill("#text", text);
    await page.keyboard.press("Control+s");
  };
  return {
    ...opened,
    async saves(text) {
      await saveAs(text);
      await page.locator("#saved", { hasText: "saved" }).waitFor();
    },
    async isRefused(text, reason) {
      await saveAs(text);
      await page.locator("#unsaved:visible", { hasText: reason }).waitFor();
      assert.equal(await page.inputValue("#text"), text);
    },
  };
}

for (const [what, name] of [["another file", "b.cl"], ["a file of the same name and text in another folder", "a.tri"]]) {
  test(`an old tab does not write over ${what}`, async () => {
    const [first, second] = [made("a.tri", "putint(1)"), made(name, "putint(1)")];
    const server = await startServer([first]);
    const old = await tab(server);
    await server.stop();
    const next = await startServer([second, "--port", server.port]);
    await old.isRefused("putint(2)", "now editing another file");
    assert.deepEqual([read(first), read(second)], ["putint(1)", "putint(1)"]);

    await next.stop();
    await old.isRefused("putint(3)", "the server has stopped");
    await startServer([first, "--port", server.port]);
    await old.saves("putint(4)");
    assert.ok(await old.page.locator("#unsaved").isHidden());
    assert.equal(read(first), "putint(4)");
    await old.close();
  });
}

test("a second tab does not switch off the guard, and neither tab undoes the other", async () => {
  const file = made("a.tri", "putint(1)");
  const server = await startServer([file]);
  const first = await tab(server);
  fs.writeFileSync(file, "putint(2)");
  const [second, third] = [await tab(server), await tab(server)];
  await first.isRefused("putint(10)", "changed elsewhere");
  assert.equal(read(file), "putint(2)");
  await second.saves("putint(20)");
  await third.isRefused("putint(30)", "changed elsewhere");
  assert.equal(read(file), "putint(20)");
  await Promise.all([first, second, third].map((each) => each.close()));
});

test("a refusal stays while the user goes on, and the text can be downloaded", async () => {
  const file = made("a.tri", "putint(1)");
  const { page, picture, isRefused, close } = await tab(await startServer([file]));
  fs.rmSync(file);
  await isRefused("putint(2)", "moved or deleted");
  await page.keyboard.type("; puteol()");
  await page.locator("body:not([data-busy])").waitFor();
  assert.match(await page.locator("#unsaved:visible").textContent(), /Not saved/);
  await picture("refused");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  assert.deepEqual([download.suggestedFilename(), read(await download.path())], ["a.tri", "putint(2); puteol()"]);
  await close();
});

test("saves in quick succession all arrive, and an example is not taken for the file", async () => {
  const file = made("a.tri", "");
  const { page, saves, isRefused, close } = await tab(await startServer([file]));
  await page.evaluate(() => {
    const area = document.getElementById("text");
    for (const text of ["putint(1)", "putint(2)", "putint(3)"]) {
      area.value = text;
      area.dispatchEvent(new Event("input"));
      document.dispatchEvent(new KeyboardEvent("keydown", { key: "S", ctrlKey: true }));
    }
  });
  await page.locator("#saved", { hasText: "saved" }).waitFor();
  await saves("putint(4)");
  await page.selectOption("#example", { label: "primes.tri" });
  await isRefused("putint(5)", "only the file");
  assert.equal(read(file), "putint(4)");
  await close();
});

test("a file keeps its encoding, and text that does not fit it is refused", async () => {
  const forms = [
    (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(text.replaceAll("\n", "\r"), "latin1"),
  ];
  for (const form of forms) {
    const file = made("a.tri", form("! café\nputint(1)\n"));
    const { saves, isRefused, close } = await tab(await startServer([file]));
    await saves("! café\nputint(2)\n! né\n");
    if (form === forms.at(-1)) await isRefused("! →", "`→` on line 1 cannot be written");
    assert.deepEqual(fs.readFileSync(file), form("! café\nputint(2)\n! né\n"));
    await close();
  }
});

test("a file keeps its links and its permissions", async () => {
  const file = made("a.tri", "putint(100)");
  const [hard, soft] = ["hard.tri", "soft.tri"].map((name) => path.join(path.dirname(file), name));
  fs.chmodSync(file, 0o640);
  fs.linkSync(file, hard);
  fs.symlinkSync("a.tri", soft);
  const { saves, close } = await tab(await startServer([soft]));
  await saves("putint(2)");
  assert.deepEqual([file, hard, soft].map(read), Array(3).fill("putint(2)"));
  assert.ok(fs.lstatSync(soft).isSymbolicLink());
  assert.equal(fs.statSync(file).mode & 0o777, 0o640);
  assert.equal(fs.readdirSync(path.dirname(file)).length, 3);
  await close();
});
