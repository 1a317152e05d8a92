// The lines of a dot plot, as plot/zooming.rs packs them. Pixels count from the frame's bottom left corner.

import { clamp, signed, unpack } from "./common.js";
import { channelsOf } from "./surface.js";

/**
 * @typedef {Record<"x" | "y" | "width" | "height" | "strand", Float64Array>} Segments In the order of `x`.
 * @typedef {import("./surface.js").View} PlotView
 */

/** A segment of fewer pixels is a dot. Beyond MAX_LINES in view, the shortest lines are dots too. */
const LEAST_LINE = 2;
const MAX_LINES = 10000;

/**
 * @param {import("./common.js").Packed[]} columns
 * @returns {Promise<Segments>}
 */
export async function unpackSegments(columns) {
  const [x, y, width, excess, strand] = await Promise.all(columns.map(unpack));
  return { x, y, width, height: excess.map((excess, at) => width[at] + signed(excess)), strand };
}

/**
 * Calls `visit` with the ends, in pixels, of the part of each segment that is in a box of pixels.
 * @param {PlotView} view
 * @param {Segments} segments
 * @param {number[]} box Its left, right, bottom and top.
 * @param {(at: number, x0: number, y0: number, x1: number, y1: number) => void} visit
 */
export function clip(view, { x, y, width, height, strand }, [left, right, bottom, top], visit) {
  const [startX, startY] = view.start;
  const [scaleX, scaleY] = view.size.map((size, side) => size / view.span[side]);
  for (let at = 0; at < x.length; at++) {
    const x0 = (x[at] - startX) * scaleX;
    if (x0 > right) break;
    const dx = width[at] * scaleX;
    if (x0 + dx < left) continue;
    const y0 = (y[at] + strand[at] * height[at] - startY) * scaleY;
    const dy = (strand[at] ? -scaleY : scaleY) * height[at];
    const low = (bottom - y0) / dy;
    const high = (top - y0) / dy;
    const from = Math.max(0, (left - x0) / dx, Math.min(low, high));
    const to = Math.min(1, (right - x0) / dx, Math.max(low, high));
    if (from < to) visit(at, x0 + from * dx, y0 + from * dy, x0 + to * dx, y0 + to * dy);
  }
}

/**
 * The segments in view as a picture. The more bases match in a pixel, the stronger its dot.
 * @param {PlotView} view
 * @param {Segments} segments
 * @param {string[]} colours Those of the two strands.
 */
export function drawSegments(view, segments, colours) {
  const [columns, rows] = view.size;
  const frame = [0, columns, 0, rows];
  const byDoubling = new Uint32Array(32);
  let count = 0;
  clip(view, segments, frame, (_, x0, y0, x1, y1) => {
    byDoubling[32 - Math.clz32(Math.max(x1 - x0, Math.abs(y1 - y0)) / LEAST_LINE)]++;
    count++;
  });
  let leastLine = LEAST_LINE;
  for (let lines = count - byDoubling[0], at = 1; lines > MAX_LINES; lines -= byDoubling[at++]) leastLine *= 2;

  const weights = colours.map(() => new Float32Array(columns * rows));
  const lines = colours.map(() => new Path2D());
  let heaviest = 0;
  clip(view, segments, frame, (at, x0, y0, x1, y1) => {
    const strand = segments.strand[at];
    const length = Math.max(x1 - x0, Math.abs(y1 - y0));
    if (length >= leastLine) {
      lines[strand].moveTo(x0, y0);
      lines[strand].lineTo(x1, y1);
      heaviest = Math.max(heaviest, length);
    } else {
      const pixel = Math.floor((y0 + y1) / 2) * columns + Math.floor((x0 + x1) / 2);
      weights[strand][pixel] += length;
      heaviest = Math.max(heaviest, weights[strand][pixel]);
    }
  });
  // As in the still picture: where all is sparse, the best there is gets the full colour.
  const full = Math.min(0.2, heaviest / 6);
  const channels = colours.map(channelsOf);
  const dots = new ImageData(columns, rows);
  for (let pixel = 0; pixel < columns * rows; pixel++) {
    const strand = weights[1][pixel] > weights[0][pixel] ? 1 : 0;
    const weight = weights[strand][pixel];
    if (weight === 0) continue;
    const opacity = 255 * clamp(Math.sqrt(weight / full), 0.2, 1);
    // A dot is two pixels wide and high, like a line.
    const across = (pixel + 1) % columns ? 1 : 0;
    for (const near of [pixel, pixel + across, pixel + columns, pixel + columns + across]) {
      if (!(opacity > dots.data[4 * near + 3])) continue;
      for (let at = 0; at < 3; at++) dots.data[4 * near + at] = channels[strand][at];
      dots.data[4 * near + 3] = opacity;
    }
  }
  const layer = new OffscreenCanvas(columns, rows);
  layer.getContext("2d")?.putImageData(dots, 0, 0);
  return { layer, lines, count };
}
