// The dot plot that zooms and pans, from the data that plot/zooming.rs packs.
//
// Pairs are [reference, query], which are also [x, y]. Positions count bases along an axis on which
// the records lie end to end. Pixels count from the bottom left corner of the plot's frame.

/**
 * @typedef {[start: number, length: number, name: string]} PlacedRecord
 * @typedef {{genome: string, length: number, records: PlacedRecord[]}} Axis
 * @typedef {{reference: Axis, count: number, segments: string}} Panel
 * @typedef {{noun: string, query: Axis, panels: Panel[]}} PlotData
 * @typedef {Record<"x" | "y" | "width" | "height" | "strand", Float64Array>} Segments
 */

/** The pixels between the canvas's edges and the frame. */
const MARGIN = { left: 96, right: 26, top: 26, bottom: 50 };
/** The fewest bases that an axis zooms to. */
const LEAST_SPAN = 20;
/** A segment of fewer pixels is a dot. Beyond MAX_LINES in view, the shortest lines are dots too. */
const LEAST_LINE = 2;
const MAX_LINES = 10000;
/** How near to a segment the pointer must be, in pixels. */
const REACH = 6;
const PLANES = 7;

const style = getComputedStyle(document.documentElement);
const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`).trim();
const STRAND_COLOURS = [colour("forward"), colour("reverse")];
const grouped = (/** @type {number} */ number) => number.toLocaleString("en-US", { maximumFractionDigits: 9 });

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/**
 * @param {Panel} panel
 * @returns {Promise<Segments>}
 */
async function unpack({ count, segments }) {
  const text = atob(segments);
  const packed = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const [x, y, width, height] = [0, 1, 2, 3].map((column) => {
    const numbers = new Float64Array(count);
    for (let plane = PLANES - 1; plane >= 0; plane--) {
      const start = (column * PLANES + plane) * count;
      for (let at = 0; at < count; at++) numbers[at] = 256 * numbers[at] + bytes[start + at];
    }
    return numbers;
  });
  const signed = (/** @type {number} */ number) => (number % 2 ? (1 - number) / 2 : number / 2);
  const strand = width.map((number) => number % 2);
  for (let at = 0; at < count; at++) {
    x[at] += at ? x[at - 1] : 0;
    y[at] = signed(y[at]) + (at ? y[at - 1] : 0);
    width[at] = Math.floor(width[at] / 2);
    height[at] = width[at] + signed(height[at]);
  }
  return { x, y, width, height, strand };
}

/**
 * The record that holds a position, if the page has it.
 * @param {Axis} axis
 * @param {number} position
 */
function recordAt(axis, position) {
  return axis.records.find(([start, length]) => start <= position && position < start + length);
}

/** The part of the plot that is in the frame. */
class View {
  /** @param {Axis[]} axes */
  constructor(axes) {
    this.axes = axes;
    this.start = [0, 0];
    this.span = axes.map((axis) => Math.max(axis.length, 1));
    /** The frame's size in pixels. */
    this.size = [1, 1];
  }

  /**
   * Shows as much of the given part as lies on the axes.
   * @param {number[]} start
   * @param {number[]} span
   */
  show(start, span) {
    this.span = this.axes.map((axis, side) => clamp(span[side], LEAST_SPAN, Math.max(axis.length, 1)));
    this.start = this.axes.map((axis, side) => {
      const centred = start[side] + (span[side] - this.span[side]) / 2;
      return clamp(centred, 0, Math.max(axis.length - this.span[side], 0));
    });
  }

  /**
   * @param {number} factor
   * @param {number[]} pixel The point that stays where it is.
   */
  zoom(factor, pixel = this.size.map((size) => size / 2)) {
    const allowed = Math.min(factor, Math.max(Math.min(...this.span) / LEAST_SPAN, 1));
    const start = this.position(pixel).map((at, side) => at - (at - this.start[side]) / allowed);
    this.show(start, [this.span[0] / allowed, this.span[1] / allowed]);
  }

  /** @param {number[]} pixels */
  pan(pixels) {
    this.show(this.position(pixels), this.span);
  }

  /** @param {number[]} pixel */
  position(pixel) {
    return pixel.map((at, side) => this.start[side] + (at / this.size[side]) * this.span[side]);
  }

  /**
   * @param {number} side
   * @param {number} position
   */
  pixel(side, position) {
    return ((position - this.start[side]) / this.span[side]) * this.size[side];
  }

  /**
   * Calls `visit` with the ends, in pixels, of the part of each segment that is in a box of pixels.
   * @param {Segments} segments
   * @param {number[]} box Its left, right, bottom and top.
   * @param {(at: number, x0: number, y0: number, x1: number, y1: number) => void} visit
   */
  clip({ x, y, width, height, strand }, [left, right, bottom, top], visit) {
    const [startX, startY] = this.start;
    const [scaleX, scaleY] = this.size.map((size, side) => size / this.span[side]);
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
}

/**
 * The segments in view as a picture. The more bases match in a pixel, the stronger its dot.
 * @param {View} view
 * @param {Segments} segments
 */
function drawSegments(view, segments) {
  const [columns, rows] = view.size;
  const frame = [0, columns, 0, rows];
  const byDoubling = new Uint32Array(32);
  let count = 0;
  view.clip(segments, frame, (_, x0, y0, x1, y1) => {
    byDoubling[32 - Math.clz32(Math.max(x1 - x0, Math.abs(y1 - y0)) / LEAST_LINE)]++;
    count++;
  });
  let leastLine = LEAST_LINE;
  for (let lines = count - byDoubling[0], at = 1; lines > MAX_LINES; lines -= byDoubling[at++]) leastLine *= 2;

  const weights = STRAND_COLOURS.map(() => new Float32Array(columns * rows));
  const lines = STRAND_COLOURS.map(() => new Path2D());
  let heaviest = 0;
  view.clip(segments, frame, (at, x0, y0, x1, y1) => {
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
  const channels = STRAND_COLOURS.map((hex) => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16)));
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

/**
 * Draws one axis: its ticks and caption, and the records' boundaries and names.
 * Within one record the ticks count from that record's start, and otherwise along the whole axis.
 * @param {CanvasRenderingContext2D} pen Its origin is the frame's bottom left corner.
 * @param {View} view
 * @param {number} side
 */
function drawAxis(pen, view, side) {
  const axis = view.axes[side];
  const [size, depth] = [view.size[side], view.size[1 - side]];
  const [start, span] = [view.start[side], view.span[side]];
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
  /** @type {(text: string, room: number) => string} */
  const shortened = (text, room) => {
    const share = room / pen.measureText(text).width;
    if (share >= 1) return text;
    const letters = [...text];
    const half = Math.floor((letters.length * share) / 2) - 1;
    return half < 3 ? "" : `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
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
      pen.fillStyle = colour("faint");
      rule(boundary, 0, depth);
      lastBoundary = boundary;
    }
    pen.fillStyle = colour("grey");
    if (right - left > 16) write(shortened(name, right - left - 2), (left + right) / 2, depth + 12);
  }

  const record = recordAt(axis, start);
  const isWithin = record && start + span <= record[0] + record[1];
  const origin = isWithin ? record[0] : 0;
  const [unit, bases] = span >= 1e6 ? ["Mb", 1e6] : span >= 5e3 ? ["kb", 1e3] : ["bp", 1];
  const least = Math.max((span * (side ? 50 : 100)) / size, 1);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
  pen.fillStyle = colour("ink");
  pen.textAlign = side ? "right" : "center";
  for (let tick = Math.max(0, Math.ceil((start - origin) / step) * step); origin + tick <= start + span; tick += step) {
    const along = view.pixel(side, origin + tick);
    rule(along, -4, 4);
    pen.fillText(grouped(tick / bases), side ? -7 : along, side ? -along : 15);
  }
  pen.textAlign = "center";
  const what = [side ? "Query" : "Reference", axis.genome].join(" ").trim();
  const where = isWithin ? record[2] : "records end to end";
  write(`${shortened(`${what}: ${where}`, size - 40)} (${unit})`, size / 2, side ? 9 - MARGIN.left : -38);
}

class DotPlot {
  /** @param {Element} root */
  constructor(root) {
    /** @type {PlotData} */
    this.data = JSON.parse(root.getElementsByTagName("script")[0].text);
    this.canvas = root.getElementsByTagName("canvas")[0];
    this.status = root.getElementsByTagName("output")[0];
    this.tooltip = /** @type {HTMLElement} */ (root.querySelector(".tooltip"));
    this.view = new View([this.data.panels[0].reference, this.data.query]);
    /** @type {Segments | undefined} */
    this.segments = undefined;
    /** @type {ReturnType<typeof drawSegments> | undefined} What is in view, until the view changes. */
    this.drawn = undefined;
    /** @type {number[] | undefined} The ends of the segment under the pointer. */
    this.pointed = undefined;
    /** @type {{from: number[], to: number[], isBox: boolean} | undefined} */
    this.drag = undefined;
    this.isDue = false;

    const [select] = root.getElementsByTagName("select");
    select.append(...this.data.panels.map((panel) => new Option(panel.reference.genome)));
    select.hidden = this.data.panels.length < 2;
    select.onchange = async () => {
      const panel = this.data.panels[select.selectedIndex];
      const segments = await unpack(panel);
      if (panel !== this.data.panels[select.selectedIndex]) return;
      this.segments = segments;
      this.view = new View([panel.reference, this.data.query]);
      this.move(() => {});
    };
    select.dispatchEvent(new Event("change"));
    const [zoomIn, zoomOut, showAll] = root.getElementsByTagName("button");
    zoomIn.onclick = () => this.move((view) => view.zoom(2));
    zoomOut.onclick = () => this.move((view) => view.zoom(0.5));
    showAll.onclick = () => this.move((view) => view.show([0, 0], [Number.MAX_VALUE, Number.MAX_VALUE]));
    new ResizeObserver(() => this.move(() => {})).observe(this.canvas);
    addEventListener("show-region", (event) => {
      const [left, right, bottom, top] = /** @type {CustomEvent<number[]>} */ (event).detail;
      const span = 3 * Math.max(right - left, top - bottom, 100);
      this.move((view) => view.show([(left + right - span) / 2, (bottom + top - span) / 2], [span, span]));
      root.scrollIntoView();
    });
    this.listen();
  }

  /** Follows the pointer and the keys. */
  listen() {
    const { canvas } = this;
    const pixelOf = (/** @type {MouseEvent} */ event) => {
      const corner = canvas.getBoundingClientRect();
      return [event.clientX - corner.left - MARGIN.left, MARGIN.top + this.view.size[1] - event.clientY + corner.top];
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
      this.move((view) => view.zoom(2 ** (-pixels / 200), pixelOf(event)));
    };
    canvas.ondblclick = (event) => this.move((view) => view.zoom(4, pixelOf(event)));
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.drag = { from: pixelOf(event), to: pixelOf(event), isBox: event.shiftKey };
      this.point(pixelOf(event), event);
    };
    canvas.onpointermove = (event) => {
      const pixel = pixelOf(event);
      if (!this.drag) return this.point(pixel, event);
      const last = this.drag.to;
      this.drag.to = pixel;
      if (this.drag.isBox) this.redraw();
      else this.move((view) => view.pan([last[0] - pixel[0], last[1] - pixel[1]]));
    };
    canvas.onlostpointercapture = () => {
      if (this.drag?.isBox) {
        const [from, to] = [this.view.position(this.drag.from), this.view.position(this.drag.to)];
        const start = from.map((at, side) => Math.min(at, to[side]));
        const span = from.map((at, side) => Math.abs(at - to[side]));
        if (span[0] && span[1]) this.move((view) => view.show(start, span));
      }
      this.drag = undefined;
    };
    canvas.onpointerleave = (event) => this.point([-2 * REACH, -2 * REACH], event);
    /** @type {Record<string, ((view: View) => void) | undefined>} */
    const keys = {
      "+": (view) => view.zoom(2),
      "=": (view) => view.zoom(2),
      "-": (view) => view.zoom(0.5),
      ArrowLeft: (view) => view.pan([-80, 0]),
      ArrowRight: (view) => view.pan([80, 0]),
      ArrowDown: (view) => view.pan([0, -80]),
      ArrowUp: (view) => view.pan([0, 80]),
    };
    canvas.onkeydown = (event) => {
      const change = keys[event.key];
      if (!change || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.move(change);
    };
  }

  /** @param {(view: View) => void} change */
  move(change) {
    change(this.view);
    this.drawn = undefined;
    this.pointed = undefined;
    this.tooltip.hidden = true;
    this.redraw();
  }

  /**
   * Describes the segment nearest to a pixel. Of those as near as the eye can tell, the longest wins.
   * @param {number[]} pixel
   * @param {MouseEvent} event
   */
  point([x, y], event) {
    const { segments, view, tooltip } = this;
    if (!segments) return;
    const [right, top] = [Math.min(x + REACH, view.size[0]), Math.min(y + REACH, view.size[1])];
    const box = [Math.max(x - REACH, 0), right, Math.max(y - REACH, 0), top];
    let best = -1;
    let bestDistance = Number.POSITIVE_INFINITY;
    if (box[0] < right && box[2] < top) {
      view.clip(segments, box, (at, x0, y0, x1, y1) => {
        const [dx, dy] = [x1 - x0, y1 - y0];
        const along = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0, 1);
        const distance = Math.max(Math.hypot(x0 + along * dx - x, y0 + along * dy - y), 1.5);
        if (distance < bestDistance || (distance === bestDistance && segments.width[at] > segments.width[best])) {
          [best, bestDistance] = [at, distance];
        }
      });
    }
    this.pointed = undefined;
    tooltip.hidden = best < 0;
    if (best >= 0) {
      const only = Object.entries(segments).map(([name, column]) => [name, column.subarray(best, best + 1)]);
      view.clip(Object.fromEntries(only), [0, view.size[0], 0, view.size[1]], (_, ...ends) => {
        this.pointed = ends;
      });
      tooltip.textContent = this.describe(segments, best);
      const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - tooltip.offsetWidth);
      tooltip.style.left = `${Math.max(left, 0)}px`;
      tooltip.style.top = `${Math.min(event.clientY + 14, innerHeight - tooltip.offsetHeight)}px`;
    }
    this.redraw();
  }

  /**
   * @param {Segments} segments
   * @param {number} at
   */
  describe({ x, y, width, height, strand }, at) {
    const stretches = [
      [x[at], width[at]],
      [y[at], height[at]],
    ].map(([position, length], side) => {
      const [start, , name] = recordAt(this.view.axes[side], position) ?? [0, 0, ""];
      const ends = `${grouped(position - start)}–${grouped(position - start + length)}`;
      return `${side ? "Query" : "Reference"} ${name}: ${ends}`;
    });
    return [...stretches, `${grouped(width[at])} bases, ${strand[at] ? "reverse" : "forward"}`].join("\n");
  }

  /** Draws before the next frame, once however often it is asked. */
  redraw() {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.draw();
    });
  }

  draw() {
    const { canvas, view, segments, drag } = this;
    const pen = canvas.getContext("2d");
    if (!pen || !segments) return;
    const width = Math.max(canvas.clientWidth - MARGIN.left - MARGIN.right, 1);
    const height = Math.max(canvas.clientHeight - MARGIN.top - MARGIN.bottom, 1);
    view.size = [width, height];
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(MARGIN.left, MARGIN.top + height);
    pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
    pen.textBaseline = "middle";
    for (const side of [0, 1]) drawAxis(pen, view, side);

    this.drawn ??= drawSegments(view, segments);
    pen.scale(1, -1);
    pen.strokeStyle = colour("grey");
    pen.strokeRect(-0.5, -0.5, width + 1, height + 1);
    if (drag?.isBox) pen.strokeRect(drag.from[0], drag.from[1], drag.to[0] - drag.from[0], drag.to[1] - drag.from[1]);
    pen.drawImage(this.drawn.layer, 0, 0);
    pen.lineCap = "round";
    pen.lineWidth = 2;
    this.drawn.lines.forEach((lines, strand) => {
      pen.strokeStyle = STRAND_COLOURS[strand];
      pen.stroke(lines);
    });
    if (this.pointed) {
      const [x0, y0, x1, y1] = this.pointed;
      pen.strokeStyle = colour("ink");
      pen.lineWidth = 5;
      pen.stroke(new Path2D(`M${x0} ${y0}L${x1 + 0.01} ${y1}`));
    }
    const { count } = this.drawn;
    this.status.value = `${grouped(count)} ${this.data.noun}${count === 1 ? "" : "s"} in view`;
  }
}

for (const root of document.querySelectorAll(".dotplot")) new DotPlot(root);
