// The dot plot that zooms and pans. Pairs are [reference, query], which are also [x, y].

import { drawAxis, onGoTo, placeName, recordAt } from "./axis.js";
import { clamp, counted, dataOf, element, follow, grouped } from "./common.js";
import { clip, drawSegments, unpackSegments } from "./segments.js";
import { colour, Surface, View } from "./surface.js";

/**
 * @typedef {import("./axis.js").Axis} PlotAxis
 * @typedef {{reference: PlotAxis, segments: import("./common.js").Packed[]}} Panel
 * @typedef {{noun: string, query: PlotAxis, panels: Panel[]}} PlotData
 */

/** The pixels between the canvas's edges and the frame. On a phone the left margin is narrower. */
const PLOT_MARGIN = { left: 96, narrowLeft: 72, right: 26, top: 26, bottom: 50 };
/** The fewest bases that an axis zooms to. */
const PLOT_LEAST_SPAN = 20;
/** How near to a segment the pointer must be, in pixels. */
const REACH = matchMedia("(pointer: coarse)").matches ? 16 : 6;
/** The pixels that each arrow key pans by. */
const PANS = new Map([
  ["ArrowLeft", [-80, 0]],
  ["ArrowRight", [80, 0]],
  ["ArrowDown", [0, -80]],
  ["ArrowUp", [0, 80]],
]);

class DotPlot {
  takesWheel = true;
  left = PLOT_MARGIN.left;
  /** @type {ReturnType<typeof drawSegments> & {key: string} | undefined} What is in view, while its key holds. */
  drawn = undefined;
  /** @type {{at: number, ends: number[], pixel: number[]} | undefined} The segment that is pointed at. */
  pointed = undefined;
  /** @type {number[] | undefined} The left, right, bottom and top of a marked region. */
  marked = undefined;

  /**
   * @param {Element} root
   * @param {PlotData} data
   * @param {import("./segments.js").Segments} segments Those of the first panel.
   */
  constructor(root, data, segments) {
    this.data = data;
    this.segments = segments;
    this.axes = [data.panels[0].reference, data.query];
    this.view = new View([this.axes[0].length, this.axes[1].length], PLOT_LEAST_SPAN);
    this.status = element(root, "output", "status");
    this.surface = new Surface(root, this);
    this.answer = onGoTo(
      root,
      () => this.axes,
      ({ side, start, end }) => this.goTo(side, start, end),
    );

    const select = element(root, "select");
    select.append(...data.panels.map((panel) => new Option(panel.reference.genome)));
    select.hidden = data.panels.length < 2;
    let wanted = data.panels[0];
    select.onchange = async () => {
      const panel = data.panels[select.selectedIndex];
      wanted = panel;
      const segments = await unpackSegments(panel.segments);
      if (panel !== wanted) return;
      [this.segments, this.axes[0], this.drawn, this.marked] = [segments, panel.reference, undefined, undefined];
      this.view = new View([panel.reference.length, data.query.length], PLOT_LEAST_SPAN);
      this.answer.value = "";
      this.surface.point();
    };
    follow("place", ([start, end]) => this.goTo(0, start, end));
    follow("region", (region) => {
      this.mark(region);
      root.scrollIntoView();
      this.surface.canvas.focus({ preventScroll: true });
    });
  }

  /** Marks a region, and shows it with its surroundings. */
  mark(/** @type {number[]} */ region) {
    const [left, right, bottom, top] = region;
    const span = 3 * Math.max(right - left, top - bottom, 100);
    const names = this.axes.map((axis, side) => {
      const [start, end] = region.slice(2 * side);
      return placeName(axis, end > start ? start : Math.max(start - 1, 0), Math.max(end, 1));
    });
    this.marked = region;
    this.answer.value = `Marked: ${names[0]} of the reference, and ${names[1]} of the query.`;
    this.surface.move((view) => view.show([(left + right - span) / 2, (bottom + top - span) / 2], [span, span]));
  }

  /**
   * Marks a stretch of one axis, and where the segment that holds most of it puts it on the other.
   * @param {number} side
   * @param {number} start
   * @param {number} end
   */
  goTo(side, start, end) {
    const { x, y, width, height, strand } = this.segments;
    const [starts, lengths, otherStarts, otherLengths] = side ? [y, height, x, width] : [x, width, y, height];
    let [best, most] = [-1, 0];
    for (let at = 0; at < x.length; at++) {
      const shared = Math.min(end, starts[at] + lengths[at]) - Math.max(start, starts[at]);
      if (shared > most || (shared === most && lengths[at] > lengths[best])) [best, most] = [at, shared];
    }
    const ends = [start, end].map((position) => {
      const share = clamp((position - starts[best]) / lengths[best], 0, 1);
      return otherStarts[best] + Math.round((strand[best] ? 1 - share : share) * otherLengths[best]);
    });
    const other = best < 0 ? [0, this.axes[1 - side].length] : ends.sort((a, b) => a - b);
    this.mark(side ? [...other, start, end] : [start, end, ...other]);
    // Within a gapped alignment, the page knows only the ends.
    const name = `${placeName(this.axes[side], start, end)} of the ${side ? "query" : "reference"}`;
    this.answer.value = `Marked: ${name}${best < 0 ? `, which has no ${this.data.noun}` : ""}.`;
  }

  /** @param {number} width */
  layOut(width) {
    const { right, top, bottom } = PLOT_MARGIN;
    this.left = width < 480 ? PLOT_MARGIN.narrowLeft : PLOT_MARGIN.left;
    const side = Math.max(width - this.left - right, 1);
    this.view.size = [side, side];
    return top + side + bottom;
  }

  /** @param {number[]} pixel */
  inFrame([x, y]) {
    return [x - this.left, PLOT_MARGIN.top + this.view.size[1] - y];
  }

  /** The ends, in pixels, of what is in view of one segment. */
  endsOf(/** @type {number} */ at) {
    const only = Object.entries(this.segments).map(([name, column]) => [name, column.subarray(at, at + 1)]);
    let found = [0, 0, 0, 0];
    clip(this.view, Object.fromEntries(only), [0, this.view.size[0], 0, this.view.size[1]], (_, ...ends) => {
      found = ends;
    });
    return found;
  }

  /**
   * Takes the segment nearest to a pixel. Of those as near as the eye can tell, the longest wins.
   * @param {number[]} [pixel]
   */
  point(pixel) {
    this.pointed = undefined;
    if (!pixel) return;
    const [{ segments, view }, [x, y]] = [this, pixel];
    const [right, top] = [Math.min(x + REACH, view.size[0]), Math.min(y + REACH, view.size[1])];
    const box = [Math.max(x - REACH, 0), right, Math.max(y - REACH, 0), top];
    if (box[0] >= right || box[2] >= top) return;
    let [best, bestDistance] = [-1, Number.POSITIVE_INFINITY];
    clip(view, segments, box, (at, x0, y0, x1, y1) => {
      const [dx, dy] = [x1 - x0, y1 - y0];
      const along = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0, 1);
      const distance = Math.max(Math.hypot(x0 + along * dx - x, y0 + along * dy - y), 1.5);
      if (distance < bestDistance || (distance === bestDistance && segments.width[at] > segments.width[best])) {
        [best, bestDistance] = [at, distance];
      }
    });
    if (best >= 0) this.pointed = { at: best, ends: this.endsOf(best), pixel };
  }

  /** The arrows pan. N and P go to the next and the previous segment in view. */
  press(/** @type {string} */ key) {
    const [{ view }, pan] = [this, PANS.get(key)];
    if (pan) this.surface.move((view) => view.pan(pan));
    if (!/^[np]$/i.test(key)) return Boolean(pan);
    /** @type {number[]} */
    const inView = [];
    clip(view, this.segments, [0, view.size[0], 0, view.size[1]], (at) => inView.push(at));
    if (/p/i.test(key)) inView.reverse();
    const at = inView[(inView.indexOf(this.pointed?.at ?? -1) + 1) % inView.length];
    if (at === undefined) return true;
    const ends = this.endsOf(at);
    this.pointed = { at, ends, pixel: [(ends[0] + ends[2]) / 2, (ends[1] + ends[3]) / 2] };
    return true;
  }

  tip() {
    if (!this.pointed) return;
    const [{ x, y, width, height, strand }, { at, pixel }] = [this.segments, this.pointed];
    const stretches = [
      [x[at], width[at]],
      [y[at], height[at]],
    ].map(([position, length], side) => {
      const [start, , name] = recordAt(this.axes[side], position) ?? [0, 0, ""];
      const ends = `${grouped(position - start)}–${grouped(position - start + length)}`;
      return `${side ? "Query" : "Reference"} ${name}: ${ends}`;
    });
    const text = [...stretches, `${counted(width[at], "base")}, ${strand[at] ? "reverse" : "forward"}`].join("\n");
    return { text, pixel: [this.left + pixel[0], PLOT_MARGIN.top + this.view.size[1] - pixel[1]] };
  }

  /** @param {CanvasRenderingContext2D} pen */
  paint(pen) {
    const { view } = this;
    const [width, height] = view.size;
    pen.translate(this.left, PLOT_MARGIN.top + height);
    drawAxis(pen, view, { axis: this.axes[0], side: 0, depth: height, captionAt: 38 });
    drawAxis(pen, view, { axis: this.axes[1], side: 1, depth: width, captionAt: this.left - 9 });

    const colours = [colour("forward"), colour("reverse")];
    const key = [view.start, view.span, view.size, colours].join();
    if (this.drawn?.key !== key) this.drawn = { key, ...drawSegments(view, this.segments, colours) };
    pen.scale(1, -1);
    pen.strokeStyle = colour("grey");
    pen.strokeRect(-0.5, -0.5, width + 1, height + 1);
    if (this.marked) this.paintMark(pen, this.marked);
    pen.drawImage(this.drawn.layer, 0, 0);
    pen.lineCap = "round";
    pen.lineWidth = 2;
    this.drawn.lines.forEach((lines, strand) => {
      pen.strokeStyle = colours[strand];
      pen.stroke(lines);
    });
    if (this.pointed) {
      const [x0, y0, x1, y1] = this.pointed.ends;
      pen.strokeStyle = colour("ink");
      pen.lineWidth = 5;
      pen.stroke(new Path2D(`M${x0} ${y0}L${x1 + 0.01} ${y1}`));
    }
    const status = `${counted(this.drawn.count, this.data.noun)} in view`;
    if (this.status.value !== status) this.status.value = status;
  }

  /**
   * A box that stays large enough to see, even around an insertion or a deletion, which has no extent on one axis.
   * @param {CanvasRenderingContext2D} pen
   * @param {number[]} region
   */
  paintMark(pen, region) {
    const { view } = this;
    const [left, right, bottom, top] = region.map((position, at) => {
      const side = at >> 1;
      return clamp(view.pixel(side, position) + (at % 2 ? 6 : -6), -4, view.size[side] + 4);
    });
    pen.save();
    pen.beginPath();
    pen.rect(0, 0, view.size[0], view.size[1]);
    pen.clip();
    pen.fillStyle = colour("marked");
    pen.fillRect(left, bottom, right - left, top - bottom);
    pen.strokeStyle = colour("ink");
    pen.setLineDash([4, 3]);
    pen.strokeRect(left, bottom, right - left, top - bottom);
    pen.restore();
  }
}

for (const root of document.querySelectorAll(".dotplot")) {
  /** @type {PlotData} */
  const data = dataOf(root);
  new DotPlot(root, data, await unpackSegments(data.panels[0].segments));
}
