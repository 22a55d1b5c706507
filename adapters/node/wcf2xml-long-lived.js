// Long-lived adapter for npm's wcf2xml.
"use strict";

const { createInterface } = require("node:readline");
const { version } = require("wcf2xml/package.json");

/** @typedef {{id: number, format: string, inputs: string[], dictionary?: Record<string, string>}} Request */

/**
 * @param {Request} request
 * @returns {string[]} the XML of each input, in hex
 */
function convert(request) {
  // wcf2xml keeps state in its modules, so each request gets fresh ones.
  for (const name of ["wcf2xml", "wcf2xml/dict"]) delete require.cache[require.resolve(name)];
  const { dict } = require("wcf2xml/dict");
  const { decode } = require("wcf2xml");
  if (request.format === "nbfx") {
    dict.length = 0;
    Object.assign(dict, request.dictionary);
  }
  return request.inputs.map((hex) => Buffer.from(decode(Buffer.from(hex, "hex"), "", "")).toString("hex"));
}

/** @param {object} message */
function send(message) {
  console.log(JSON.stringify(message));
}

send({ protocol: 1, name: `wcf2xml ${version}`, formats: ["nbfx", "nbfs"], capabilities: ["dictionary"] });
createInterface({ input: process.stdin }).on("line", (line) => {
  /** @type {Request} */
  const request = JSON.parse(line);
  try {
    send({ id: request.id, outcome: "accept", outputs: convert(request) });
  } catch (error) {
    send({ id: request.id, outcome: "refuse", message: String(error) });
  }
});
