// Records laid end to end: finding a place on them, and drawing their ticks and names.
//
// Positions count bases along the whole axis, from 0.

import { bisect, element, grouped, roundAbove } from "./common.js";
import { colour, shortened } from "./surface.js";

/**
 * @typedef {[start: number, length: number, name: string]} PlacedRecord
 * @typedef {{genome: string, length: number, records: PlacedRecord[]}} Axis
 * @typedef {{side: number, record: PlacedRecord, start: number, end: number}} Place
 */

/** How far a number may reach beyond the frame's right side, in pixels. */
const OVERHANG = 26;

/**
 * The record that holds a position, if the page has it.
 * @param {Axis} axis
 * @param {number} position
 * @returns {PlacedRecord | undefined}
 */
export function recordAt({ records }, position) {
  const record = records[bisect(records.length, (at) => records[at][0] <= position) - 1];
  return record && position < record[0] + record[1] ? record : undefined;
}

/**
 * A stretch as samtools writes it: counted from 1, with both ends.
 * @type {(axis: Axis, start: number, end: number) => string}
 */
export function placeName(axis, start, end) {
  const [first, last] = [start, end - 1].map((position) => {
    const [from, , name] = recordAt(axis, position) ?? [0, 0, ""];
    return { from, name, number: grouped(position - from + 1) };
  });
  if (first.from !== last.from) return `${first.name}:${first.number} to ${last.name}:${last.number}`;
  return `${first.name}:${first.number}${end - start > 1 ? `–${last.number}` : ""}`;
}

/**
 * Reads `record`, `record:position` or `record:start-end`, on the first axis that has the record.
 * A reference of one record needs no name.
 * @param {Axis[]} axes
 * @param {string} text
 * @returns {Place | string} The place, or what is wrong with the text.
 */
function parsePlace(axes, text) {
  const named = (/** @type {string} */ name) => {
    for (const fold of [String, (/** @type {string} */ name) => name.toLowerCase()]) {
      for (const [side, { records }] of axes.entries()) {
        const record = records.find((record) => fold(record[2]) === fold(name));
        if (record) return { side, record };
      }
    }
  };
  const whole = named(text);
  if (whole) return { ...whole, start: whole.record[0], end: whole.record[0] + whole.record[1] };
  const parts = /^(?:(.*?)[:\s]\s*)??(\d[\d,.]*[km]?b?)(?:\s*[-–]\s*(\d[\d,.]*[km]?b?))?$/i.exec(text);
  if (!parts) return `There is no record ${text}.`;
  const [, name, ...numbers] = parts;
  if (!name && axes[0].records.length !== 1) return `Name the record too, as in ${axes[0].records[0]?.[2]}:${text}.`;
  const found = name ? named(name) : { side: 0, record: axes[0].records[0] };
  if (!found) return `There is no record ${name}.`;
  const [first, last] = [numbers[0], numbers[1] ?? numbers[0]].map((number) => {
    const unit = /m/i.test(number) ? 1e6 : /k/i.test(number) ? 1e3 : 1;
    return Math.round(Number.parseFloat(number.replaceAll(",", "")) * unit);
  });
  const [from, length, record] = found.record;
  if (last < first) return "The end lies before the start.";
  if (last < 1 || first > length) return `${record} has the positions 1 to ${grouped(length)}.`;
  return { ...found, start: from + Math.max(first - 1, 0), end: from + Math.min(last, length) };
}

/**
 * Brings a widget's "Go to" box to life. Gives the element that answers it.
 * @param {Element} root
 * @param {() => Axis[]} axes
 * @param {(place: Place) => void} go
 */
export function onGoTo(root, axes, go) {
  const [input, answer] = [element(root, "input", "place"), element(root, "output", "answer")];
  const [, length, name] = axes()[0].records[0] ?? [0, 1, "record"];
  input.placeholder = `${name}:${grouped(roundAbove(length / 10))}`;
  element(root, "form").onsubmit = (event) => {
    event.preventDefault();
    const place = input.value.trim() && parsePlace(axes(), input.value.trim());
    answer.value = typeof place === "string" ? place : "";
    input.setAttribute("aria-invalid", String(answer.value !== ""));
    if (typeof place !== "string") go(place);
  };
  return answer;
}

/**
 * Draws one axis: its ticks and caption, and the records' boundaries and names.
 * Within one record the ticks count from that record's start, and otherwise along the whole axis.
 * @param {CanvasRenderingContext2D} pen Its origin is the frame's bottom left corner.
 * @param {import("./surface.js").View} view
 * @param {{axis: Axis, side: number, depth: number, captionAt: number}} layout Side 0 runs right, and 1 up.
 *   `depth` is the frame's size across the axis, and `captionAt` the caption's distance from the frame.
 */
export function drawAxis(pen, view, { axis, side, depth, captionAt }) {
  const [size, start, span] = [view.size[side], view.start[side], view.span[side]];
  const [faint, grey] = [colour("faint"), colour("grey")];
  /** @type {(along: number, across: number, length: number) => void} */
  const rule = (along, across, length) =>
    side ? pen.fillRect(across, -Math.round(along), length, 1) : pen.fillRect(Math.round(along), -across, 1, -length);
  /** @type {(text: string, along: number, across: number) => void} */
  const write = (text, along, across) => {
    pen.save();
    pen.rotate(side ? -Math.PI / 2 : 0);
    pen.fillText(text, along, side ? across : -across);
    pen.restore();
  };

  pen.textAlign = "center";
  let lastBoundary = 0;
  for (const [from, length, name] of axis.records) {
    const left = Math.max(view.pixel(side, from), 0);
    const right = Math.min(view.pixel(side, from + length), size);
    if (left >= size) break;
    if (right <= 0) continue;
    for (const boundary of [left, right]) {
      if (boundary < lastBoundary + 4 || boundary >= size) continue;
      pen.fillStyle = faint;
      rule(boundary, 0, depth);
      lastBoundary = boundary;
    }
    pen.fillStyle = grey;
    if (right - left > 16) write(shortened(pen, name, right - left - 2), (left + right) / 2, depth + 12);
  }

  const record = recordAt(axis, start);
  const isWithin = record && start + span <= record[0] + record[1];
  const origin = isWithin ? record[0] : 0;
  const [unit, bases] = span >= 1e6 ? ["Mb", 1e6] : span >= 5e3 ? ["kb", 1e3] : ["bp", 1];
  const step = roundAbove((span * (side ? 50 : 90)) / size);
  pen.fillStyle = colour("ink");
  pen.textAlign = side ? "right" : "center";
  for (let tick = Math.max(0, Math.ceil((start - origin) / step) * step); origin + tick <= start + span; tick += step) {
    const along = view.pixel(side, origin + tick);
    rule(along, -4, 4);
    const label = grouped(tick / bases);
    if (side) pen.fillText(label, -7, -along);
    else if (along + pen.measureText(label).width / 2 < size + OVERHANG) pen.fillText(label, along, 15);
  }
  pen.textAlign = "center";
  const what = [side ? "Query" : "Reference", axis.genome].join(" ").trim();
  const where = isWithin ? record[2] : "records end to end";
  write(`${shortened(pen, `${what}: ${where}`, size + 10)} (${unit})`, size / 2, -captionAt);
}
