// @ts-check
/* exported LongList */
"use strict";

/** A scrolling list of which only the lines in view exist, so that its length costs nothing. */
class LongList {
  static LINE_HEIGHT = 22;
  // Browsers cut off an element at about twice this height.
  static MOST_HEIGHT = 15_000_000;

  /** @param {HTMLElement} pane @param {() => number} count @param {(index: number) => HTMLElement} makeLine */
  constructor(pane, count, makeLine) {
    this.pane = pane;
    this.count = count;
    this.makeLine = makeLine;
    this.lines = pane.appendChild(document.createElement("div"));
    this.lines.className = "lines";
    // The first line in view, with a fraction.
    this.top = 0;
    this.scrolledTo = 0;
    pane.addEventListener("scroll", () => this.followScroll());
    addEventListener("resize", () => this.draw());
  }

  get linesInView() {
    return this.pane.clientHeight / LongList.LINE_HEIGHT;
  }

  get lastTop() {
    return Math.max(0, this.count() - this.linesInView);
  }

  get height() {
    return Math.min(this.count() * LongList.LINE_HEIGHT, LongList.MOST_HEIGHT);
  }

  get pixelsForALine() {
    return this.lastTop > 0 ? (this.height - this.pane.clientHeight) / this.lastTop : LongList.LINE_HEIGHT;
  }

  followScroll() {
    // Our own scrolling is rounded to pixels, and in a very long list a pixel is several lines.
    if (this.pane.scrollTop === this.scrolledTo) return;
    this.scrolledTo = this.pane.scrollTop;
    this.top = this.scrolledTo / this.pixelsForALine;
    this.draw();
  }

  /** Scrolls as little as shows the line, or puts a far one in the middle. @param {number} index */
  reveal(index) {
    const isFar = index < this.top - 1 || index > this.top + this.linesInView;
    const near = Math.min(index, Math.max(this.top, index + 1 - this.linesInView));
    this.top = Math.max(0, Math.min(isFar ? index - this.linesInView / 2 : near, this.lastTop));
    this.lines.style.height = `${this.height}px`;
    this.pane.scrollTop = this.top * this.pixelsForALine;
    this.scrolledTo = this.pane.scrollTop;
    this.draw();
  }

  draw() {
    this.top = Math.min(this.top, this.lastTop);
    const first = Math.floor(this.top);
    const length = Math.min(this.count() - first, Math.ceil(this.top + this.linesInView) - first);
    const shown = document.createElement("div");
    shown.append(...Array.from({ length }, (_, line) => this.makeLine(first + line)));
    this.lines.style.height = `${this.height}px`;
    shown.style.top = `${this.pane.scrollTop - (this.top - first) * LongList.LINE_HEIGHT}px`;
    this.lines.replaceChildren(shown);
  }
}
