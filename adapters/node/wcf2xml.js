// One-shot adapter for npm's wcf2xml: wireproof conform -f nbfs -- node adapters/node/wcf2xml.js
"use strict";

const { readFileSync } = require("node:fs");
const { decode } = require("wcf2xml");

const input = readFileSync(0);
try {
  // The empty strings turn off indentation.
  process.stdout.write(decode(input, "", ""));
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
}
