// Times a playground in headless Chromium, for docs/performance.md: node test/timings.js ADDRESS
import { execFileSync } from "node:child_process";

import { chromium } from "playwright-core";

const RUNS = 15;
const EXAMPLES = [["triangle", "primes.tri"], ["cool", "list.cl"]];
const ANSWERED = "body.live:not([data-busy])";

const [address] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim() });

// Keeps the time of the last key, and of the first frame after the last answer.
function keepTimes() {
  addEventListener("keydown", (event) => (window.typedAt = event.timeStamp), true);
  new MutationObserver(() => {
    window.shownAt = null;
    if (!document.body.hasAttribute("data-busy")) requestAnimationFrame(() => setTimeout(() => (window.shownAt = performance.now())));
  }).observe(document, { subtree: true, attributeFilter: ["data-busy"] });
}

async function answered(page) {
  await page.locator(ANSWERED).waitFor();
  return (await page.waitForFunction(() => window.shownAt)).jsonValue();
}

async function report(title, measure) {
  const times = [];
  while (times.length < RUNS) times.push(await measure());
  console.log(`| ${title} | ${Math.round(times.sort((a, b) => a - b)[RUNS >> 1])} ms |`);
}

async function openFresh() {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  await page.addInitScript(keepTimes);
  await page.goto(address);
  return page;
}

await report("The first result, in a fresh profile", async () => {
  const page = await openFresh();
  return answered(page).finally(() => page.close());
});

const page = await openFresh();
for (const [language, example] of EXAMPLES) {
  await page.selectOption("#language", language);
  await page.selectOption("#example", { label: example });
  await page.locator("#source :is(textarea, .cm-content)").press("Control+Home");
  await report(`An edit to \`${example}\``, async () => {
    await page.waitForTimeout(300);
    await page.keyboard.press("Space");
    return await answered(page) - await page.evaluate(() => window.typedAt);
  });
}
await browser.close();
