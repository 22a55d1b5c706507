// @ts-check
"use strict";

/** @typedef {[start: number, end: number, depth: number, record: string, meaning: string, source: string | null]} Row */
/** @typedef {{name: string, reading: string, fault: {offset: number, message: string, rule: string} | null}} Heading */
/** @typedef {{row: Row, parent?: Branch, children: Branch[], reach: number, label?: HTMLElement, expand?: () => void}} Branch */

const BYTES_PER_LINE = 16;
const LINE_HEIGHT = 22;
// Beyond these, branches start folded, so that a large file opens at once.
const MOST_OPEN_ROWS = 2000;
const MOST_OPEN_DEPTH = 40;

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {[Row[], Heading, string]} */
const [rows, heading, base64] = JSON.parse(byId("data").textContent ?? "");
const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
/** @type {Branch | undefined} */
let picked;
let openRows = 0;

/** @param {string} tag @param {string} className @param {string} [text] @returns {HTMLElement} */
function make(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** @returns {Branch[]} every row in byte order, linked to its parent and children */
function linkRows() {
  /** @type {Branch[]} */
  const open = [];
  /** @type {Branch[]} */
  const linked = rows.map((row) => {
    while (open.length > 0 && open[open.length - 1].row[2] >= row[2]) open.pop();
    /** @type {Branch} */
    const branch = { row, parent: open.at(-1), children: [], reach: row[1] };
    branch.parent?.children.push(branch);
    open.push(branch);
    return branch;
  });
  for (const { parent, reach } of [...linked].reverse()) {
    if (parent) parent.reach = Math.max(parent.reach, reach);
  }
  return linked;
}

/** @param {Branch} branch @returns {HTMLElement} */
function showBranch(branch) {
  const [start, , depth, record, meaning, source] = branch.row;
  const label = make(branch.children.length > 0 ? "summary" : "div", "row");
  label.append(make("span", "offset", String(start)), make("span", "record", record), make("span", "", meaning));
  if (source) label.append(make("span", "source", `[${source}]`));
  label.tabIndex = 0;
  label.onfocus = () => pick(branch, true);
  branch.label = label;
  if (branch.children.length === 0) return label;

  const fold = document.createElement("details");
  fold.append(label);
  branch.expand = () => {
    if (fold.children.length === 1) branch.children.forEach((child) => fold.append(showBranch(child)));
    fold.open = true;
  };
  fold.ontoggle = () => fold.open && branch.expand?.();
  if (openRows + branch.children.length <= MOST_OPEN_ROWS && depth < MOST_OPEN_DEPTH) {
    openRows += branch.children.length;
    branch.expand();
  }
  return fold;
}

/** @param {number} at @returns {string} */
function byteClass(at) {
  if (at === heading.fault?.offset) return "fault";
  if (!picked || at < picked.row[0] || at >= picked.reach) return "";
  return at < picked.row[1] ? "picked" : "near";
}

/** @param {number} start @returns {HTMLElement} */
function showLine(start) {
  const line = make("div", "");
  const slice = [...bytes.subarray(start, start + BYTES_PER_LINE)];
  /** @param {(byte: number) => string} spell @returns {HTMLElement[]} */
  const cells = (spell) =>
    slice.map((byte, index) => {
      const cell = make("span", byteClass(start + index), spell(byte));
      cell.dataset.at = String(start + index);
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

// Only the lines in view exist.
function showHex() {
  const total = Math.ceil(bytes.length / BYTES_PER_LINE);
  const first = Math.floor(byId("hex").scrollTop / LINE_HEIGHT);
  const count = Math.min(total - first, Math.ceil(innerHeight / LINE_HEIGHT) + 1);
  Object.assign(byId("lines").style, { height: `${total * LINE_HEIGHT}px`, paddingTop: `${first * LINE_HEIGHT}px` });
  byId("lines").replaceChildren(...Array.from({ length: count }, (_, line) => showLine((first + line) * BYTES_PER_LINE)));
}

/** @param {number} at */
function scrollHexTo(at) {
  const hex = byId("hex");
  const top = Math.floor(at / BYTES_PER_LINE) * LINE_HEIGHT;
  if (top < hex.scrollTop || top + LINE_HEIGHT > hex.scrollTop + hex.clientHeight) {
    hex.scrollTop = top - hex.clientHeight / 3;
  }
}

/** @param {Branch} branch @param {boolean} fromTree */
function pick(branch, fromTree) {
  picked?.label?.classList.remove("picked");
  picked = branch;
  if (fromTree) {
    scrollHexTo(branch.row[0]);
  } else {
    /** @type {Branch[]} */
    const ancestors = [];
    for (let above = branch.parent; above; above = above.parent) ancestors.push(above);
    ancestors.reverse().forEach((ancestor) => ancestor.expand?.());
    branch.label?.scrollIntoView({ block: "nearest" });
  }
  branch.label?.classList.add("picked");
  showHex();
}

const branches = linkRows();
document.title = `${heading.name} - wireproof explain`;
byId("name").textContent = heading.name;
byId("reading").textContent = `${heading.reading || "unknown format"}, ${bytes.length} bytes`;
byId("verdict").textContent = heading.fault ? `${heading.fault.message}\n${heading.fault.rule}` : "Valid";
branches.filter((branch) => !branch.parent).forEach((root) => byId("tree").append(showBranch(root)));
showHex();
if (heading.fault) {
  byId("verdict").className = "bad";
  byId("tree").append(make("div", "fault", heading.fault.message));
  scrollHexTo(heading.fault.offset);
}
byId("hex").onscroll = onresize = showHex;
byId("hex").onclick = (event) => {
  const at = Number(/** @type {HTMLElement} */ (event.target).dataset.at);
  const branch = branches.find(({ row }) => row[0] <= at && at < row[1]);
  if (branch) pick(branch, false);
};
