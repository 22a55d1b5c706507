// @ts-check
/* global LongList */
"use strict";

/** @typedef {[start: number, end: number, depth: number, record: string, meaning: string, source: string | null]} Row */
/** @typedef {{name: string, reading: string, fault: {offset: number, message: string, rule: string} | null}} Heading */
/** @typedef {{row: Row, parent?: Branch, hasChildren: boolean, isOpen: boolean, reach: number}} Branch */

const BYTES_PER_LINE = 16;
// A larger tree starts with only its first two levels open, to give an overview.
const MOST_OPEN_ROWS = 2000;
const MOST_INDENT = 40;

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const searchBox = /** @type {HTMLInputElement} */ (byId("search"));
const offsetBox = /** @type {HTMLInputElement} */ (byId("offset"));

/** @type {[Row[], Heading, string]} */
const [rows, heading, base64] = JSON.parse(byId("data").textContent ?? "");
const bytes = bytesOf(atob(base64));
if (heading.fault) rows.push([heading.fault.offset, heading.fault.offset + 1, 0, "Fault", heading.fault.message, null]);
const branches = linkRows();
const fault = heading.fault ? branches.at(-1) : undefined;
let unfolded = listUnfolded();
/** @type {Branch | undefined} */
let picked;
/** The byte that was asked for, if any. */
let wanted = -1;
const tree = new LongList(byId("tree"), () => unfolded.length, showBranch);
const hex = new LongList(byId("hex"), () => Math.ceil(bytes.length / BYTES_PER_LINE), showBytes);

/** @param {string} tag @param {string} className @param {string} [text] @returns {HTMLElement} */
function make(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** @param {string} binary a character for each byte @returns {Uint8Array} */
function bytesOf(binary) {
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

/** @returns {Branch[]} every row in byte order, linked to its parent */
function linkRows() {
  /** @type {Branch[]} */
  const open = [];
  const linked = rows.map((row) => {
    while (open.length > 0 && open[open.length - 1].row[2] >= row[2]) open.pop();
    const isOpen = rows.length <= MOST_OPEN_ROWS || open.length < 2;
    /** @type {Branch} */
    const branch = { row, parent: open.at(-1), hasChildren: false, isOpen, reach: row[1] };
    open.push(branch);
    return branch;
  });
  for (const { parent, reach } of [...linked].reverse()) {
    if (parent) Object.assign(parent, { reach: Math.max(parent.reach, reach), hasChildren: true });
  }
  return linked;
}

/** @returns {Branch[]} the rows that no folded branch hides */
function listUnfolded() {
  let foldedDepth = Infinity;
  return branches.filter(({ row, isOpen }) => {
    if (row[2] > foldedDepth) return false;
    foldedDepth = isOpen ? Infinity : row[2];
    return true;
  });
}

/** @param {number} index @returns {HTMLElement} */
function showBranch(index) {
  const branch = unfolded[index];
  const [start, , depth, record, meaning, source] = branch.row;
  const line = make("div", `row${branch === picked ? " picked" : ""}${branch === fault ? " fault" : ""}`);
  const fold = make("span", "fold", branch.hasChildren ? (branch.isOpen ? "▾" : "▸") : " ");
  line.append(fold, make("span", "offset", String(start)), make("span", "record", record), make("span", "", meaning));
  if (source) line.append(make("span", "source", `[${source}]`));
  line.style.paddingLeft = `${2 * Math.min(depth, MOST_INDENT)}ch`;
  Object.assign(line, { role: "treeitem", ariaLevel: depth + 1, ariaSelected: branch === picked });
  if (branch.hasChildren) line.ariaExpanded = String(branch.isOpen);
  line.onclick = (event) => {
    // A click on an open branch only picks it, unless it is picked already.
    if (event.target === fold || branch === picked || !branch.isOpen) branch.isOpen = !branch.isOpen;
    pick(branch);
  };
  return line;
}

/** @param {number} at @returns {string} */
function byteClass(at) {
  const marks = [at === heading.fault?.offset ? "fault" : "", at === wanted ? "wanted" : ""];
  if (picked && at >= picked.row[0] && at < picked.reach) marks.push(at < picked.row[1] ? "picked" : "near");
  return marks.join(" ").trim();
}

/** @param {number} index @returns {HTMLElement} */
function showBytes(index) {
  const start = index * BYTES_PER_LINE;
  const line = make("div", "");
  const slice = [...bytes.subarray(start, start + BYTES_PER_LINE)];
  /** @param {(byte: number) => string} spell @returns {HTMLElement[]} */
  const cells = (spell) =>
    slice.map((byte, column) => {
      const cell = make("span", byteClass(start + column), spell(byte));
      cell.dataset.at = String(start + column);
      cell.onclick = () => goTo(start + column);
      return cell;
    });
  line.append(
    make("span", "offset", `${String(start).padStart(8)}  `),
    ...cells((byte) => `${byte.toString(16).padStart(2, "0")} `),
    " ".repeat(3 * (BYTES_PER_LINE - slice.length) + 1),
    ...cells((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : ".")),
  );
  return line;
}

/** @param {Branch} branch */
function unfoldTo(branch) {
  for (let above = branch.parent; above; above = above.parent) above.isOpen = true;
}

/** Shows the branch in both panes. @param {Branch | undefined} branch @param {number} [at] the byte to mark */
function pick(branch, at = -1) {
  [picked, wanted] = [branch, at];
  if (branch) unfoldTo(branch);
  unfolded = listUnfolded();
  tree.reveal(branch ? unfolded.indexOf(branch) : Math.floor(tree.top));
  hex.reveal(Math.floor((at >= 0 ? at : (branch?.row[0] ?? 0)) / BYTES_PER_LINE));
}

/** Past a fault there are bytes but no records. @param {number} at */
function goTo(at) {
  pick(branches.find(({ row }) => row[0] <= at && at < row[1]), at);
}

/** @param {string} text a decimal offset, or one in hex after 0x */
function goToTyped(text) {
  const at = /^(\d+|0x[\da-f]+)$/i.test(text.trim()) ? Number(text) : NaN;
  byId("found").textContent = at < bytes.length ? "" : `No such offset: the input has ${bytes.length} bytes`;
  if (at < bytes.length) goTo(at);
}

/** @param {number} step 1 for the next match, -1 for the one before, 0 to stay on this one if it matches */
function search(step) {
  const words = searchBox.value.toLowerCase();
  const matches = branches.filter(({ row }) => words && row.slice(3).join(" ").toLowerCase().includes(words));
  const from = picked?.row[0] ?? -1;
  const earlier = matches.filter(({ row }) => (step > 0 ? row[0] <= from : row[0] < from)).length;
  const index = (earlier + Math.min(step, 0) + matches.length) % matches.length;
  byId("found").textContent = matches.length > 0 ? `${index + 1} of ${matches.length}` : words && "No match";
  if (matches.length > 0) pick(matches[index]);
}

/** @param {KeyboardEvent} event */
function steer(event) {
  const index = picked ? unfolded.indexOf(picked) : -1;
  /** @type {Record<string, number>} */
  const moves = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: unfolded.length - 1 };
  if (event.key in moves) {
    pick(unfolded[moves[event.key]] ?? picked);
  } else if (picked && event.key === "ArrowLeft" && !(picked.hasChildren && picked.isOpen)) {
    pick(picked.parent ?? picked);
  } else if (picked && ["ArrowLeft", "ArrowRight", "Enter", " "].includes(event.key)) {
    picked.isOpen = event.key === "ArrowRight" || !picked.isOpen;
    pick(picked);
  } else {
    return;
  }
  event.preventDefault();
}

document.title = `${heading.name} - wireproof explain`;
byId("name").textContent = heading.name;
byId("reading").textContent = `${heading.reading || "unknown format"}, ${bytes.length} bytes`;
byId("verdict").textContent = heading.fault ? `${heading.fault.message}\n${heading.fault.rule}` : "Valid";
byId("verdict").className = fault ? "bad" : "";
byId("verdict").onclick = () => fault && pick(fault);
byId("tree").onkeydown = steer;
searchBox.oninput = () => search(0);
searchBox.addEventListener("keydown", (event) => event.key === "Enter" && search(event.shiftKey ? -1 : 1));
offsetBox.addEventListener("keydown", (event) => event.key === "Enter" && goToTyped(offsetBox.value));
onhashchange = () => goToTyped(location.hash.slice(1));
// The records that lead up to a fault are what explains it.
if (fault && branches.length > 1) unfoldTo(branches[branches.length - 2]);
pick(fault);
if (location.hash) goToTyped(location.hash.slice(1));
