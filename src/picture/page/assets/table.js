// Sorts, filters and pages through the tables that page/table.rs writes.

/**
 * @typedef {{kind: "text" | "share", texts: string[], values: number[]}} LabelledColumn
 * @typedef {{kind: "count", values: (number | null)[]}} CountColumn
 * @typedef {LabelledColumn | CountColumn} Column
 * @typedef {{columns: Column[], page_rows: number, regions: number[][] | null}} TableData
 */

/**
 * What a column sorts by in each row. Texts go in the order that has chr2 before chr10.
 * @param {Column} column
 */
function sortKeys(column) {
  if (column.kind !== "text") return column.values;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const order = [...column.texts.keys()].sort((a, b) => compare(column.texts[a], column.texts[b]));
  const ranks = new Map(order.map((text, rank) => [text, rank]));
  return column.values.map((text) => ranks.get(text) ?? null);
}

/**
 * @param {HTMLTableCellElement} cell
 * @param {Column} column
 * @param {number} row
 */
function fillCell(cell, column, row) {
  cell.className = column.kind;
  if (column.kind === "count") {
    cell.textContent = column.values[row]?.toLocaleString("en-US") ?? "";
  } else if (column.kind === "share") {
    cell.textContent = column.texts[row];
    cell.style.setProperty("--share", String(column.values[row]));
  } else {
    cell.textContent = column.texts[column.values[row]];
  }
}

/**
 * A button that asks the page's dot plot to show a region.
 * @param {number[]} region
 */
function regionButton(region) {
  const button = document.createElement("button");
  button.textContent = "Show";
  button.onclick = () => dispatchEvent(new CustomEvent("show-region", { detail: region }));
  return button;
}

/** @param {Element} root */
function animate(root) {
  const [body] = root.getElementsByTagName("tbody");
  const [search] = root.getElementsByTagName("input");
  const [status] = root.getElementsByTagName("output");
  const [previous, next] = root.getElementsByTagName("button");
  const headings = [...root.getElementsByTagName("th")];
  /** @type {TableData} */
  const data = JSON.parse(root.getElementsByTagName("script")[0].text);
  const sorted = [...data.columns[0].values.keys()];
  let matching = sorted;

  /** @param {number} first */
  function showFrom(first) {
    const rows = matching.slice(first, first + data.page_rows);
    body.replaceChildren();
    for (const row of rows) {
      const line = body.insertRow();
      for (const column of data.columns) fillCell(line.insertCell(), column, row);
      if (data.regions) line.insertCell().append(regionButton(data.regions[row]));
    }
    const numbers = [first + 1, first + rows.length, matching.length];
    const [from, to, all] = numbers.map((number) => number.toLocaleString("en-US"));
    status.value = rows.length ? `Rows ${from} to ${to} of ${all}` : "No row has this text";
    previous.disabled = first === 0;
    next.disabled = first + rows.length === matching.length;
    previous.onclick = () => showFrom(first - data.page_rows);
    next.onclick = () => showFrom(first + data.page_rows);
  }

  function filter() {
    const wanted = search.value.toLowerCase();
    const tests = data.columns.flatMap((column) => {
      if (column.kind !== "text") return [];
      const hits = column.texts.map((text) => text.toLowerCase().includes(wanted));
      return [(/** @type {number} */ row) => hits[column.values[row]]];
    });
    matching = sorted.filter((row) => tests.some((test) => test(row)));
    showFrom(0);
  }

  headings.forEach((heading, at) => {
    heading.onclick = () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      // Empty cells go last in both directions.
      const keys = sortKeys(data.columns[at]).map((key) => (key === null ? Number.MAX_VALUE : sign * key));
      sorted.sort((a, b) => keys[a] - keys[b]);
      filter();
    };
  });
  search.oninput = filter;
  showFrom(0);
}

document.querySelectorAll(".table").forEach(animate);
