// Makes pages with the command, and opens them in Chromium.
"use strict";

const assert = require("node:assert/strict");
const { execFileSync, spawnSync } = require("node:child_process");
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join, resolve } = require("node:path");
const { after } = require("node:test");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const WIREPROOF = resolve(process.env.WIREPROOF ?? "target/debug/wireproof");
const folder = mkdtempSync(join(tmpdir(), "wireproof-pages-"));
const launched = chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
});
const problems = [];

after(async () => {
  await (await launched).close();
  rmSync(folder, { recursive: true });
  assert.deepEqual(problems, []);
});

/** Runs the command in a scratch folder. It must exit with `status`. */
function wireproof(status, words, input) {
  const run = spawnSync(WIREPROOF, words, { cwd: folder, input, stdio: ["pipe", "ignore", "pipe"] });
  assert.equal(run.status, status, String(run.stderr));
}

/** Any error, dialog or request of the page fails the tests. */
async function open(name, hash = "") {
  const page = await (await launched).newPage({ viewport: { width: 1400, height: 700 } });
  const address = pathToFileURL(join(folder, name)).href;
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => problems.push(message.text()));
  page.on("dialog", (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url().startsWith(address) || problems.push(request.url()));
  await page.goto(address + hash);
  return page;
}

module.exports = { open, wireproof };
