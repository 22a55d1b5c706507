"use strict";

const assert = require("node:assert/strict");
const { before, test } = require("node:test");
const { resolve } = require("node:path");
const { open, wireproof } = require("./browser.js");

const HOSTILE = "<img src=x onerror=alert(1)>";

before(() => {
  const peer = ["--long-lived", "--", "node", resolve("adapters/node/wcf2xml-long-lived.js")];
  const chosen = ["--only", "nbfx.*decimal*", "--only", "nbfx.record.*", "--only", "nbfx.string.utf8"];
  wireproof(1, ["conform", "-f", "nbfx", ...chosen, "--name", HOSTILE, "--json", "a.json", ...peer]);
  wireproof(1, ["conform", "-f", "nbfs", ...chosen, "--json", "b.json", ...peer]);
  wireproof(0, ["report", "a.json", "b.json", "-o", "report.html"]);
});

test("the page opens with the worst cause, which opens to its smallest input", async () => {
  const page = await open("report.html");
  const first = page.locator(".causes").first();
  assert.ok((await first.locator("h2").textContent()).includes(HOSTILE));
  const cause = first.locator("details").first();
  assert.match(await cause.locator("summary").innerText(), /^DecimalText: negative\s+wrong value\s+\d+$/);
  assert.equal(await cause.locator("pre").isVisible(), false);
  await cause.locator("summary").click();
  assert.match(await cause.locator("pre").innerText(), /^> .*DecimalText.* -\d/m);
});

test("runs in two formats share a table, which can show only the failures", async () => {
  const page = await open("report.html");
  assert.deepEqual(await page.locator("#nbfx .head span").allTextContents(), [HOSTILE, "wcf2xml 1.0.3, as nbfs"]);
  const topics = page.locator("#nbfx > details > summary > code:visible");
  assert.ok((await topics.allTextContents()).includes("Int8Text"));
  await page.check("#faults");
  const failing = await topics.allTextContents();
  assert.ok(failing.includes("DecimalText") && !failing.includes("Int8Text"));
});
