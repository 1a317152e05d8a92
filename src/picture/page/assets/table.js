// Sorts, filters, pages through, prints and saves the tables that page/table.rs writes.

import { announce, dataOf, element, grouped, onPrinting, percent, unpack } from "./common.js";

/**
 * A text's value is its place among `texts`, and an empty cell's is NaN. On the screen, `brief`
 * stands for `texts`.
 * @typedef {{heading: string, kind: "text" | "count" | "share", texts: string[], brief?: string[]}} Heading
 * @typedef {Heading & {values: Float64Array}} Column
 * @typedef {import("./common.js").Packed} PackedColumn
 * @typedef {object} TableData
 * @property {string} name
 * @property {(Heading & {values: PackedColumn})[]} columns
 * @property {number} page_rows
 * @property {import("./common.js").Topic | null} topic What each row's button shows.
 * @property {PackedColumn[]} shown The numbers that the button announces.
 */

/** About a hundred sheets of paper. */
const MAX_PRINTED_ROWS = 5000;

/** What a column sorts by in each row. Texts go in the order that has chr2 before chr10. */
function sortKeys(/** @type {Column} */ { kind, texts, values }) {
  if (kind !== "text") return values;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const ranks = new Float64Array(texts.length);
  [...texts.keys()]
    .sort((a, b) => compare(texts[a], texts[b]))
    .forEach((text, rank) => {
      ranks[text] = texts[text] ? rank : Number.NaN;
    });
  return values.map((text) => ranks[text]);
}

/** @type {(column: Column, row: number) => string} */
function savedCell({ kind, texts, values }, row) {
  const value = values[row];
  if (Number.isNaN(value)) return "";
  if (kind !== "text") return value.toFixed(kind === "share" ? 4 : 0);
  return texts[value].includes('"') ? `"${texts[value].replaceAll('"', '""')}"` : texts[value];
}

export class Table {
  /**
   * @param {Element} root
   * @param {TableData} data
   * @param {Column[]} columns
   * @param {Float64Array[]} shown
   */
  constructor(root, data, columns, shown) {
    this.root = root;
    this.data = data;
    this.columns = columns;
    this.shown = shown;
    /** @type {{column: Column, sign: number} | undefined} */
    this.sorting = undefined;
    /** @type {(row: number) => boolean} The rows that another widget lets through. */
    this.allows = () => true;
    /** All rows in their order, and those of them that pass the filters. */
    this.sorted = new Uint32Array();
    this.matching = this.sorted;
    /** The place among the matching rows of the first on the screen. */
    this.first = 0;
    this.marked = -1;

    const headings = [...root.querySelectorAll("th")];
    columns.forEach((column, at) => {
      headings[at].onclick = () => {
        const sign = this.sorting?.column === column ? -this.sorting.sign : 1;
        for (const other of headings) other.removeAttribute("aria-sort");
        headings[at].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        this.sorting = { column, sign };
        this.refresh();
      };
    });
    element(root, "input").oninput = () => this.filter();
    element(root, "button", "previous").onclick = () => this.showFrom(this.first - data.page_rows);
    element(root, "button", "next").onclick = () => this.showFrom(this.first + data.page_rows);
    element(root, "button", "save").onclick = () => this.save();
    onPrinting((isPrinting) => (isPrinting ? this.write(0, MAX_PRINTED_ROWS, true) : this.showFrom(this.first)));
    this.refresh();
  }

  /** @param {Element} root */
  static async read(root) {
    /** @type {TableData} */
    const data = dataOf(root);
    const columns = data.columns.map(async (column) => {
      const values = await unpack(column.values);
      if (column.kind === "count") return { ...column, values: values.map((value) => (value || Number.NaN) - 1) };
      return { ...column, values: column.kind === "share" ? values.map((value) => value / 1e9) : values };
    });
    return new Table(root, data, await Promise.all(columns), await Promise.all(data.shown.map(unpack)));
  }

  /** @param {string} heading */
  column(heading) {
    return /** @type {Column} */ (this.columns.find((column) => column.heading === heading));
  }

  /**
   * Replaces the rows.
   * @param {number[][]} rows Each has its columns' values, and then what its button announces.
   */
  fill(rows) {
    const values = (/** @type {number} */ at) => Float64Array.from(rows, (row) => row[at]);
    this.columns.forEach((column, at) => {
      column.values = values(at);
    });
    this.shown = [values(this.columns.length)];
    this.marked = -1;
    this.refresh();
  }

  /** Sorts and filters anew, as is needed after a change to the values. */
  refresh() {
    this.sorted = new Uint32Array(this.columns[0].values.length).map((_, row) => row);
    if (this.sorting) {
      const { column, sign } = this.sorting;
      // Empty cells go last in both directions.
      const keys = sortKeys(column).map((key) => (Number.isNaN(key) ? Number.MAX_VALUE : sign * key));
      this.sorted.sort((a, b) => keys[a] - keys[b] || a - b);
    }
    this.filter();
  }

  filter() {
    const wanted = element(this.root, "input").value.trim().toLowerCase();
    const tests = this.columns
      .filter(({ kind }) => wanted && kind === "text")
      .map(({ texts, values }) => ({ values, hits: texts.map((text) => text.toLowerCase().includes(wanted)) }));
    const passing = new Uint32Array(this.sorted.length);
    let count = 0;
    for (const row of this.sorted) {
      if (this.allows(row) && (!wanted || tests.some(({ values, hits }) => hits[values[row]]))) passing[count++] = row;
    }
    this.matching = passing.subarray(0, count);
    this.mark(this.marked);
  }

  /** Marks a row, or none for -1, and turns to its page. */
  mark(/** @type {number} */ row) {
    this.marked = row;
    const place = Math.max(this.matching.indexOf(row), 0);
    this.showFrom(place - (place % this.data.page_rows));
  }

  /** @param {number} first */
  showFrom(first) {
    const { root, data } = this;
    this.first = first;
    this.write(first, data.page_rows, false);
    root.classList.toggle("short", this.sorted.length <= data.page_rows && !element(root, "input").value);
    element(root, "button", "previous").disabled = first === 0;
    element(root, "button", "next").disabled = first + data.page_rows >= this.matching.length;
  }

  /**
   * Puts some of the matching rows on the page.
   * @param {number} first
   * @param {number} count
   * @param {boolean} isPrinting
   */
  write(first, count, isPrinting) {
    const rows = this.matching.subarray(first, first + count);
    const body = element(this.root, "tbody");
    const focused = [...body.rows].findIndex((line) => line.contains(document.activeElement));
    body.replaceChildren(...Array.from(rows, (row) => this.line(row, isPrinting)));
    body.rows[focused]?.querySelector("button")?.focus({ preventScroll: true });
    const [from, to, all] = [first + 1, first + rows.length, this.matching.length].map(grouped);
    element(this.root, "output").value = rows.length ? `Rows ${from} to ${to} of ${all}` : "No rows";
  }

  /**
   * @param {number} row
   * @param {boolean} isPrinting
   */
  line(row, isPrinting) {
    const line = document.createElement("tr");
    if (row === this.marked) line.setAttribute("aria-current", "true");
    for (const { kind, texts, brief, values } of this.columns) {
      const [cell, value] = [line.insertCell(), values[row]];
      cell.className = kind;
      if (Number.isNaN(value)) continue;
      if (kind === "text") cell.textContent = (isPrinting ? texts : (brief ?? texts))[value];
      else cell.textContent = kind === "count" ? grouped(value) : percent(value);
      if (kind === "share") cell.style.setProperty("--share", String(value));
    }
    const { topic } = this.data;
    if (topic) {
      const button = document.createElement("button");
      button.textContent = "Show";
      button.setAttribute("aria-label", `Show ${line.cells[0].textContent}`);
      button.onclick = () => {
        const numbers = this.shown.map((values) => values[row]);
        this.mark(row);
        announce(topic, numbers);
      };
      line.insertCell().append(button);
      line.lastElementChild?.classList.add("action");
    }
    return line;
  }

  /** Saves the matching rows of all pages, in their order. */
  save() {
    const header = this.columns.map(({ heading }) => heading.toLowerCase().replaceAll(" ", "_"));
    const rows = Array.from(this.matching, (row) => this.columns.map((column) => savedCell(column, row)).join("\t"));
    const link = document.createElement("a");
    const text = [header.join("\t")].concat(rows, "").join("\n");
    link.href = URL.createObjectURL(new Blob([text], { type: "text/tab-separated-values" }));
    link.download = `${this.data.name.replaceAll(" ", "-")}.tsv`;
    link.click();
    URL.revokeObjectURL(link.href);
  }
}

const TABLES = await Promise.all([...document.querySelectorAll(".table")].map(Table.read));

/** @type {(name: string) => Table} */
export const tableNamed = (name) => /** @type {Table} */ (TABLES.find((table) => table.data.name === name));
