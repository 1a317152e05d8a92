// Variants or SNPs along the reference, from reports/track.rs. Their table lists those in view.

import { drawAxis, onGoTo, placeName, recordAt } from "./axis.js";
import {
  announce,
  bisect,
  clamp,
  counted,
  dataOf,
  element,
  follow,
  grouped,
  percent,
  roundAbove,
  unpack,
} from "./common.js";
import { colour, Surface, View } from "./surface.js";
import { tableNamed } from "./table.js";

/**
 * @typedef {object} TrackData
 * @property {string} table Its first two columns are each site's record and position, in the reference's order.
 * @property {string} noun What a site is.
 * @property {string} examined What a base is if a site could be seen there.
 * @property {number} weight How many sites a sampled row stands for.
 * @property {import("./common.js").Packed} lengths Those of the records.
 * @property {import("./common.js").Packed} gaps The start and the end of each stretch that was not examined.
 * @property {import("./common.js").Packed} sampled For each row, whether it is one of a sample.
 */

const TRACK = { left: 52, right: 26, top: 26, bars: 120, strip: 14, bottom: 50, leastBar: 4 };
/** Going to a position shows this many sites around it, if its record has them. */
const NEARBY_SITES = 10;

class Track {
  /** @type {number | undefined} The start of the window that is pointed at. */
  pointed = undefined;
  /** @type {number[] | undefined} The start and end of the stretch that was last gone to. */
  marked = undefined;
  /** What the table was last restricted to. */
  listed = "";

  /**
   * @param {Element} root
   * @param {TrackData} data
   * @param {Float64Array[]} numbers The data's lengths, gaps and flags, unpacked.
   */
  constructor(root, data, [lengths, gaps, sampled]) {
    this.root = root;
    this.data = data;
    this.gaps = gaps;
    this.sampled = sampled;
    this.table = tableNamed(data.table);
    const [records, positions] = this.table.columns;
    /** @type {import("./axis.js").Axis} */
    this.axis = { genome: "", length: 0, records: [] };
    lengths.forEach((length, at) => {
      this.axis.records.push([this.axis.length, length, records.texts[at]]);
      this.axis.length += length;
    });
    this.places = positions.values.map((position, row) => this.axis.records[records.values[row]][0] + position - 1);
    this.passes = new Uint8Array(this.places.length).fill(1);
    this.view = new View([this.axis.length], 20);
    this.surface = new Surface(root, this);
    this.answer = onGoTo(
      root,
      () => [this.axis],
      ({ record, start, end }) => {
        this.goTo(start, end, end - start === 1 ? this.surroundings(record, start) : [start, end]);
        announce("place", [start, end]);
      },
    );
    follow("stretch", ([start, end]) => {
      const margin = Math.max(end - start, 100);
      this.goTo(start, end, [start - margin, end + margin]);
      root.scrollIntoView();
      this.surface.canvas.focus({ preventScroll: true });
    });
    this.followFilters();
  }

  /** A list chooses among the texts of its column, and a number box bounds its column. */
  followFilters() {
    const controls = [...this.root.querySelectorAll("select"), ...this.root.querySelectorAll("input")];
    const filters = controls
      .filter((control) => control.dataset.column)
      .map((control) => ({ control, column: this.table.column(control.dataset.column ?? "") }));
    const apply = () => {
      this.passes.fill(1);
      for (const { control, column } of filters.filter(({ control }) => control.value !== "")) {
        const least = control.name === "most" ? 0 : Number(control.value);
        const most = control.name === "least" ? Number.POSITIVE_INFINITY : Number(control.value);
        column.values.forEach((value, row) => {
          if (value < least || value > most) this.passes[row] = 0;
        });
      }
      this.listed = "";
      this.surface.redraw();
    };
    for (const { control, column } of filters) {
      control.append(...column.texts.map((text, at) => new Option(text, String(at))));
      control.oninput = apply;
    }
  }

  /** The first row at or after a position. */
  rowAt(/** @type {number} */ position) {
    return bisect(this.places.length, (row) => this.places[row] < position);
  }

  /**
   * The stretch of a record, around a position, that has the nearest sites that pass the filters.
   * @param {import("./axis.js").PlacedRecord} record
   * @param {number} position
   */
  surroundings([from, length], position) {
    for (let reach = 100; ; reach *= 2) {
      const [start, end] = [Math.max(position - reach, from), Math.min(position + reach + 1, from + length)];
      if (end - start === length || this.count(start, end).rows >= NEARBY_SITES) return [start, end];
    }
  }

  /**
   * Marks a stretch, and in the table the site that is nearest to its start.
   * @param {number} start
   * @param {number} end
   * @param {number[]} shown
   */
  goTo(start, end, [from, to]) {
    this.marked = [start, end];
    this.surface.move((view) => view.show([from], [to - from]));
    this.list();
    const distance = (/** @type {number} */ row) => (row < 0 ? Number.MAX_VALUE : Math.abs(this.places[row] - start));
    this.table.mark(this.table.matching.reduce((best, row) => (distance(row) < distance(best) ? row : best), -1));
    const [share, { examined }] = [this.examinedShare(start, end), this.data];
    const verdict = share === 1 ? examined : share === 0 ? `not ${examined}` : `${percent(share)} ${examined}`;
    this.answer.value = `${placeName(this.axis, start, end)} is ${verdict}.`;
  }

  /**
   * The rows in a stretch that pass the filters, and the sites that they stand for.
   * @param {number} start
   * @param {number} end
   */
  count(start, end) {
    let [rows, sampled] = [0, 0];
    for (let row = this.rowAt(start); row < this.places.length && this.places[row] < end; row++) {
      rows += this.passes[row];
      sampled += this.passes[row] * this.sampled[row];
    }
    return { rows, sites: Math.round(rows + sampled * (this.data.weight - 1)) };
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  examinedShare(start, end) {
    const { gaps } = this;
    let missing = 0;
    for (let at = 2 * bisect(gaps.length / 2, (gap) => gaps[2 * gap + 1] <= start); gaps[at] < end; at += 2) {
      missing += Math.min(gaps[at + 1], end) - Math.max(gaps[at], start);
    }
    return 1 - missing / (end - start);
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  describe(start, end) {
    const [{ rows, sites }, { noun, examined, weight }] = [this.count(start, end), this.data];
    const found = weight > 1 ? `about ${counted(sites, noun)}, ${grouped(rows)} on this page` : counted(rows, noun);
    return `${placeName(this.axis, start, end)}: ${found}; ${percent(this.examinedShare(start, end))} ${examined}`;
  }

  /** Restricts the table to the sites in view that pass the filters. */
  list() {
    const { view, table } = this;
    const [start, end] = [Math.round(view.start[0]), Math.round(view.start[0] + view.span[0])];
    if (this.listed === `${start} ${end}`) return;
    this.listed = `${start} ${end}`;
    const [first, last] = [this.rowAt(start), this.rowAt(end)];
    table.allows = (row) => row >= first && row < last && this.passes[row] === 1;
    table.filter();
    element(this.root, "output", "status").value = this.describe(start, end);
  }

  /** The bases that one bar counts. */
  get window() {
    return roundAbove((this.view.span[0] * TRACK.leastBar) / this.view.size[0]);
  }

  /**
   * Windows count from the start of the record that the view starts in.
   * @param {number} position
   */
  windowAt(position) {
    const [origin] = recordAt(this.axis, this.view.start[0]) ?? [0];
    return origin + Math.floor((position - origin) / this.window) * this.window;
  }

  /** @param {number} width */
  layOut(width) {
    this.view.size = [Math.max(width - TRACK.left - TRACK.right, 1)];
    return TRACK.top + TRACK.bars + TRACK.strip + TRACK.bottom;
  }

  /** @param {number[]} pixel */
  inFrame([x, y]) {
    return [x - TRACK.left, y];
  }

  /** @param {number[]} [pixel] */
  point(pixel) {
    const isInside = pixel && pixel[0] >= 0 && pixel[0] < this.view.size[0];
    this.pointed = isInside ? this.windowAt(this.view.position(pixel)[0]) : undefined;
  }

  /** The arrows go from window to window. */
  press(/** @type {string} */ key) {
    const [{ view, window }, step] = [this, Number(key === "ArrowRight") - Number(key === "ArrowLeft")];
    if (!step) return false;
    const next = this.pointed === undefined ? view.start[0] + view.span[0] / 2 : this.pointed + step * window;
    this.pointed = this.windowAt(clamp(next, 0, this.axis.length - 1));
    view.include([this.pointed], window);
    return true;
  }

  tip() {
    const { pointed, window } = this;
    if (pointed === undefined) return;
    const text = this.describe(Math.max(pointed, 0), Math.min(pointed + window, this.axis.length));
    return { text, pixel: [TRACK.left + this.view.pixel(0, pointed + window), TRACK.top] };
  }

  /** @param {CanvasRenderingContext2D} pen */
  paint(pen) {
    this.list();
    const { view, window } = this;
    const [width, depth] = [view.size[0], TRACK.bars + TRACK.strip];
    /** @type {(start: number, end: number, bottom: number, height: number, least?: number) => void} */
    const bar = (start, end, bottom, height, least = 0) => {
      const [left, right] = [start, end].map((position) => clamp(view.pixel(0, position), 0, width));
      if (right > left) pen.fillRect(left, -bottom, Math.max(right - left, least), -height);
    };
    pen.translate(TRACK.left, TRACK.top + depth);
    pen.fillStyle = colour("marked");
    if (this.marked) bar(this.marked[0], this.marked[1], 0, depth, 5);
    drawAxis(pen, view, { axis: this.axis, side: 0, depth, captionAt: 38 });

    const bars = [];
    for (let start = this.windowAt(view.start[0]); start < view.start[0] + view.span[0]; start += window) {
      bars.push({ start, sites: this.count(start, start + window).sites });
    }
    const most = Math.max(1, ...bars.map(({ sites }) => sites));
    const [ink, faint, forward] = ["ink", "faint", "forward"].map(colour);
    pen.textAlign = "right";
    for (let count = 0; count <= most; count += roundAbove(most / 4)) {
      const y = -TRACK.strip - (count / most) * TRACK.bars;
      pen.fillStyle = faint;
      pen.fillRect(0, Math.round(y), width, 1);
      pen.fillStyle = ink;
      pen.fillText(grouped(count), -6, y);
    }
    for (const { start, sites } of bars) {
      pen.fillStyle = start === this.pointed ? ink : forward;
      bar(start, start + window, TRACK.strip, Math.max((sites / most) * TRACK.bars, Number(start === this.pointed)));
    }
    pen.fillStyle = ink;
    for (const position of this.marked ?? []) {
      const x = view.pixel(0, position);
      for (let y = 0; y < depth && x >= 0 && x <= width; y += 7) pen.fillRect(x, -y, 1, -4);
    }
    pen.fillStyle = colour("reverse");
    for (let x = 0; x < width; x++) {
      // The square root keeps a short stretch in sight.
      pen.globalAlpha = Math.sqrt(
        Math.max(1 - this.examinedShare(view.position([x])[0], view.position([x + 1])[0]), 0),
      );
      pen.fillRect(x, -2, 1, 5 - TRACK.strip);
    }
    const [bases, strip] = this.root.querySelectorAll(".key");
    bases.textContent = `${this.data.noun}s in each window of ${counted(window, "base")}`;
    strip.textContent = `not ${this.data.examined}`;
  }
}

for (const root of document.querySelectorAll(".track")) {
  /** @type {TrackData} */
  const data = dataOf(root);
  const { lengths, gaps, sampled } = data;
  new Track(root, data, await Promise.all([lengths, gaps, sampled].map(unpack)));
}
