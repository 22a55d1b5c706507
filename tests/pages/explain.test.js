"use strict";

const assert = require("node:assert/strict");
const { test } = require("node:test");
const { open, wireproof } = require("./browser.js");

const element = (name) => Buffer.from([0x40, name.length, ...Buffer.from(name)]);
const text = (words) => Buffer.from([0x99, words.length, ...Buffer.from(words)]);
const END = Buffer.from([1]);
// <r><a><list>, then 17,000 children of 11 bytes each, from offset 12.
const ITEMS = Array.from({ length: 17_000 }, (_, index) => [element("v"), text(`n${String(index).padStart(5, "0")}`)]);
const OPENED = Buffer.concat([element("r"), element("a"), element("list"), ...ITEMS.flat()]);
const LARGE = Buffer.concat([OPENED, END, END, END]);

function explain(status, bytes, hash) {
  wireproof(status, ["explain", "-f", "nbfx", "--html", "-o", "explain.html"], bytes);
  return open("explain.html", hash);
}

/** The text of the first match, which must be inside its pane. */
async function inView(page, pane, selector) {
  const found = page.locator(`${pane} ${selector}`).first();
  const [outer, inner] = [await page.locator(pane).boundingBox(), await found.boundingBox()];
  assert.ok(inner.y >= outer.y - 1 && inner.y + inner.height <= outer.y + outer.height + 1, `${selector} is hidden`);
  return (await found.textContent()).trim();
}

test("the page opens at the fault, with the records before it", async () => {
  const page = await explain(1, Buffer.concat([OPENED, element("v"), Buffer.from([0xb5, 2]), END, END, END]));
  assert.match(await inView(page, "#tree", ".fault"), /nbfx\.bool\.value/);
  assert.equal(await inView(page, "#hex", ".fault"), "02");
  assert.match(await page.locator("#tree .row").nth(-2).textContent(), /187012ShortElementv/);
});

test("a node of 17,000 children opens without making them all", async () => {
  const page = await explain(0, LARGE);
  assert.equal(await page.locator("#tree .row").count(), 5);
  await page.getByText("list", { exact: true }).click();
  assert.match(await page.locator("#tree .row").nth(3).textContent(), /12ShortElementv/);
  assert.ok((await page.locator("*").count()) < 2000);
  await page.locator("#tree").evaluate((pane) => pane.scrollTo(0, pane.scrollHeight));
  await page.getByText("187001", { exact: true }).waitFor();
});

test("search steps through the matches, folded or not", async () => {
  const page = await explain(0, LARGE);
  const step = async (key) => {
    await page.press("#search", key);
    return [await page.textContent("#found"), (await inView(page, "#tree", ".picked")).slice(-7, -1)];
  };
  await page.fill("#search", "N1699");
  assert.deepEqual(await step("Enter"), ["2 of 10", "n16991"]);
  assert.deepEqual(await step("Shift+Enter"), ["1 of 10", "n16990"]);
  assert.deepEqual(await step("Shift+Enter"), ["10 of 10", "n16999"]);
  assert.equal(await inView(page, "#hex", ".picked"), "99");
  await page.fill("#search", "absent");
  assert.equal(await page.textContent("#found"), "No match");
});

test("an offset leads to its record, from the box, the address or a byte", async () => {
  const page = await explain(0, LARGE, "#110020");
  assert.match(await inView(page, "#tree", ".picked"), /^110015.*n10000/);
  await page.fill("#offset", "0x10");
  await page.press("#offset", "Enter");
  assert.match(await inView(page, "#tree", ".picked"), /^15.*n00000/);
  assert.equal(await inView(page, "#hex", ".wanted"), "06");
  await page.locator('[data-at="7"]').first().click();
  assert.match(await inView(page, "#tree", ".picked"), /6ShortElementlist/);
  for (const wrong of ["187015", "-1", "1e3", ""]) {
    await page.fill("#offset", wrong);
    await page.press("#offset", "Enter");
    assert.match(await page.textContent("#found"), /^No such offset/);
  }
});

test("the last byte of an input too long for a scroll bar can be reached", async () => {
  const length = 12_000_000;
  const head = Buffer.from([0x40, 1, 0x76, 0xa3, 0, 0, 0, 0]);
  head.writeUInt32LE(length, 4);
  const page = await explain(0, Buffer.concat([head, Buffer.alloc(length - 1), Buffer.from([0xee])]), `#${length + 7}`);
  assert.equal(await inView(page, "#hex", ".wanted"), "ee");
});

test("the keyboard walks and folds the tree", async () => {
  const page = await explain(0, Buffer.concat([element("r"), element("v"), text("x"), END]));
  const press = async (...keys) => {
    for (const key of keys) await page.press("#tree", key);
    return [await page.locator("#tree .row").count(), await page.textContent("#tree .picked .offset")];
  };
  assert.deepEqual(await press("ArrowDown", "ArrowDown", "ArrowLeft"), [3, "3"]);
  assert.deepEqual(await press("ArrowRight", "ArrowDown"), [4, "6"]);
  assert.deepEqual(await press("ArrowLeft", "End"), [4, "9"]);
});

test("markup in the input stays text, and no input is a page too", async () => {
  const hostile = "</script><img src=x onerror=alert(1)>";
  const page = await explain(0, Buffer.concat([element("v"), text(hostile)]));
  assert.ok((await page.textContent("#tree")).includes(hostile));
  assert.equal(await page.locator("img").count(), 0);
  assert.match(await inView(await explain(1, Buffer.alloc(0)), "#tree", ".fault"), /Fault/);
});
