// The list. Only the rows in sight exist as elements, so its length costs nothing.
import { objectName, whereIs } from "../model/finding.js";
import { counted, withCommas } from "../model/wording.js";
import { block, byId, clipped, element, span } from "./dom.js";
import { kindLabel, standingLabels, valueTitle, verdictLabel } from "./labels.js";

/** @import { Group, Outline } from "../model/outline.js" */

const FINDING_HEIGHT = 56;
const HEADING_HEIGHT = 34;
// Drawn beyond each edge, since the browser scrolls before it tells the page.
const MARGIN_HEIGHT = 400;

export class ListView {
  #viewport = byId("list");
  #canvas = byId("rows");
  /** The top of each row, and last the list's end. */
  #tops = [0];
  /** @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  /** @type {unknown} */
  #measuredRows;
  #outline;
  #onClick;

  /**
   * @param {Outline} outline
   * @param {(index: number) => void} onClick
   */
  constructor(outline, onClick) {
    this.#outline = outline;
    this.#onClick = onClick;
    this.#viewport.addEventListener("scroll", () => this.#drawRowsInSight());
    new ResizeObserver(() => this.#drawRowsInSight()).observe(this.#viewport);
  }

  get rowsInPage() {
    return Math.max(Math.floor(this.#viewport.clientHeight / FINDING_HEIGHT) - 1, 1);
  }

  draw() {
    const { rows, current, cursor } = this.#outline;
    if (this.#measuredRows !== rows) {
      let top = 0;
      this.#tops = [
        0,
        ...rows.map((row) => (top += row.finding ? FINDING_HEIGHT : HEADING_HEIGHT)),
      ];
      this.#canvas.style.height = `${top}px`;
      this.#measuredRows = rows;
    }
    this.#drawn.clear();
    this.#canvas.replaceChildren();
    this.#drawRowsInSight();
    if (current) this.#viewport.setAttribute("aria-activedescendant", `row-${cursor}`);
    else this.#viewport.removeAttribute("aria-activedescendant");
  }

  revealCursor() {
    const { current, cursor } = this.#outline;
    if (!current) return;
    const { scrollTop, clientHeight } = this.#viewport;
    const highest = this.#tops[cursor] - HEADING_HEIGHT;
    const lowest = this.#tops[cursor + 1] + HEADING_HEIGHT - clientHeight;
    this.#viewport.scrollTop = Math.min(Math.max(scrollTop, lowest), highest);
    this.#drawRowsInSight();
  }

  /** @param {number} height */
  #rowAt(height) {
    let [low, high] = [0, this.#tops.length - 2];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#tops[middle] <= height) low = middle;
      else high = middle - 1;
    }
    return high;
  }

  #drawRowsInSight() {
    const { scrollTop, clientHeight } = this.#viewport;
    const first = Math.max(this.#rowAt(scrollTop - MARGIN_HEIGHT), 0);
    const last = this.#rowAt(scrollTop + clientHeight + MARGIN_HEIGHT);
    for (const [index, row] of this.#drawn) {
      if (index >= first && index <= last) continue;
      row.remove();
      this.#drawn.delete(index);
    }
    // From the end, so that the elements stay in the rows' order for a screen reader.
    let next = null;
    for (let index = last; index >= first; index--) {
      next = this.#drawn.get(index) ?? this.#canvas.insertBefore(this.#row(index), next);
      this.#drawn.set(index, next);
    }
  }

  /** @param {number} index */
  #row(index) {
    const { finding, group } = this.#outline.rows[index];
    const attributes = {
      id: `row-${index}`,
      class: finding ? "row" : "row heading",
      role: "treeitem",
      "aria-level": finding && group ? 2 : 1,
      "aria-selected": `${index === this.#outline.cursor}`,
      "aria-expanded": !finding && `${!group.collapsed}`,
      click: () => this.#onClick(index),
    };
    const content = finding ? this.#findingContent(finding) : this.#headingContent(group);
    const row = element("div", attributes, ...content);
    row.style.top = `${this.#tops[index]}px`;
    row.style.height = `${this.#tops[index + 1] - this.#tops[index]}px`;
    return row;
  }

  /** @param {Finding} finding */
  #findingContent(finding) {
    const { decisions } = this.#outline;
    const { count = 1 } = finding;
    const note = decisions.noteOn(finding);
    return [
      block(
        "line",
        kindLabel(finding),
        clipped("object", objectName(finding)),
        ...standingLabels(finding),
        verdictLabel(decisions.verdictOn(finding)),
      ),
      block(
        "line quiet",
        clipped("", whereIs(finding) || (finding.message ?? "")),
        note && element("span", { title: note.replaceAll("\n", " ") }, "note"),
        count > 1 &&
          element("span", { title: `Seen ${counted(count, "time")}` }, `×${withCommas(count)}`),
      ),
    ];
  }

  /** @param {Group} group */
  #headingContent({ facet, value, members }) {
    const title = clipped("", valueTitle(facet, value), value);
    return [block("line", title, span("quiet", withCommas(members.length)))];
  }
}
