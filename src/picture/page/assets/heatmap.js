// The tree, the clusters and the names of the genomes, beside a heat map of their SNP distances.
//
// The view's sides are the map's columns and rows, which are the tree's leaves from top to bottom.

import { clamp, counted, grouped, roundAbove } from "./common.js";
import { channelsOf, colour, Surface, shortened, View } from "./surface.js";

const MAP = { top: 40, strip: 24, maxCell: 56, maxSide: 620, legibleRow: 13 };
/** Okabe and Ito's lighter colours, on which black can be read. */
const CLUSTER_COLOURS = ["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#cc79a7"];
/** The columns and rows that each arrow key moves by. */
const STEPS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);

export class HeatMap {
  /** @type {number[] | undefined} The column and row pointed at. Left of the map, the column is -1. */
  pointed = undefined;
  /** The widths of the tree and of the names, and the map's left edge. */
  parts = { tree: 0, names: 0, left: 0 };
  /** @type {{key: string, cells: OffscreenCanvas} | undefined} The cells in view, while their key holds. */
  drawn = undefined;

  /**
   * @param {Element} root
   * @param {import("./outbreak.js").Outbreak} outbreak
   */
  constructor(root, outbreak) {
    this.outbreak = outbreak;
    this.leaves = outbreak.data.leaves;
    this.view = new View([this.leaves, this.leaves], 4);
    this.surface = new Surface(root, this);
    this.ramp = outbreak.data.ramp.map(channelsOf);
    const pen = /** @type {CanvasRenderingContext2D} */ (this.surface.canvas.getContext("2d"));
    pen.font = getComputedStyle(this.surface.canvas).font;
    this.widestName = outbreak.names.reduce((widest, name) => Math.max(widest, pen.measureText(name).width), 0);
  }

  /** Shows some rows, and as many around them as can be named. */
  reveal(/** @type {number[]} */ rows) {
    const inTree = rows.filter((row) => row < this.leaves).sort((a, b) => a - b);
    if (!inTree.length) return;
    const [first, last] = [inTree[0], inTree[inTree.length - 1]];
    const span = Math.max(last - first + 3, Math.floor(this.view.size[1] / (MAP.legibleRow + 2)));
    const start = Math.round((first + last + 1 - span) / 2);
    this.surface.move((view) => view.show([start, start], [span, span]));
  }

  /** @param {number} width */
  layOut(width) {
    const [tree, names] = [Math.round(0.2 * width), Math.round(Math.min(this.widestName + 14, 0.27 * width))];
    this.parts = { tree, names, left: tree + MAP.strip + names };
    const side = Math.min(this.leaves * MAP.maxCell, MAP.maxSide);
    const across = clamp(width - this.parts.left - 2, 1, side);
    // A narrow map is taller than wide, so that more rows are named.
    this.view.size = [across, clamp(this.leaves * 18, across, Math.min(side, Math.max(across, 440)))];
    return MAP.top + this.view.size[1] + names;
  }

  /** @param {number[]} pixel */
  inFrame([x, y]) {
    return [x - this.parts.left, y - MAP.top];
  }

  /** @param {number[]} [pixel] */
  point(pixel) {
    this.pointed = undefined;
    if (!pixel || pixel[1] < 0 || pixel.some((at, side) => at >= this.view.size[side])) return;
    const [column, row] = this.view.position(pixel).map(Math.floor);
    this.pointed = [pixel[0] < 0 ? -1 : column, row];
  }

  /** The arrows go from cell to cell, starting at the picked genome. */
  press(/** @type {string} */ key) {
    const [step, { rowOf, picked }] = [STEPS.get(key), this.outbreak];
    if (!step) return false;
    const from = this.pointed ?? this.view.start.map((start) => rowOf[picked] ?? Math.ceil(start));
    this.pointed = from.map((at, side) => clamp(at + step[side], 0, this.leaves - 1));
    this.view.include(this.pointed, 1);
    return true;
  }

  choose() {
    if (this.pointed) this.outbreak.pick(this.outbreak.order[this.pointed[1]]);
  }

  tip() {
    if (!this.pointed) return;
    const [[column, row], { names, order, clusterOf }] = [this.pointed, this.outbreak];
    const [a, b] = [order[row], order[column]];
    const lines = [...new Set(column < 0 ? [a] : [a, b])].map((genome) => {
      const size = this.outbreak.clusters[clusterOf[genome]].length;
      return `${names[genome]}: ${size > 1 ? `cluster ${clusterOf[genome] + 1}, of ${size}` : "alone"}`;
    });
    if (lines.length > 1) {
      const snps = this.outbreak.distance(a, b);
      lines.push(Number.isNaN(snps) ? "Their distance is not on this page" : `${counted(snps, "SNP")} apart`);
    }
    const x = this.parts.left + (column < 0 ? 0 : this.view.pixel(0, column + 0.5));
    return { text: lines.join("\n"), pixel: [x, MAP.top + this.view.pixel(1, row + 0.5)] };
  }

  /** The place on the ramp. Its scale is logarithmic, so that 2 and 20 SNPs differ even beside 20,000. */
  shade(/** @type {number} */ snps) {
    return Math.ceil((Math.log1p(snps) / Math.log1p(this.outbreak.farthest)) * (this.ramp.length - 1)) || 0;
  }

  /** The whole and partial rows, or columns, in view. */
  inView(/** @type {number} */ side) {
    const first = Math.floor(this.view.start[side]);
    const end = Math.min(Math.ceil(this.view.start[side] + this.view.span[side]), this.leaves);
    return Array.from({ length: end - first }, (_, at) => first + at);
  }

  /** @param {CanvasRenderingContext2D} pen */
  paint(pen) {
    const [{ view, parts }, { rowOf, picked }] = [this, this.outbreak];
    const [width, height] = view.size;
    this.paintKeys(pen);
    pen.translate(0, MAP.top);
    this.paintColumnNames(pen);
    pen.beginPath();
    pen.rect(0, 0, parts.left + width, height);
    pen.clip();
    /** @type {(side: number, at: number) => number[]} A row or column, at least three pixels wide. */
    const band = (side, at) => {
      const size = Math.max(view.size[side] / view.span[side], 3);
      return [view.pixel(side, at + 0.5) - size / 2, size];
    };
    const [[left, across], [top, down]] = [0, 1].map((side) => band(side, rowOf[picked]));
    pen.fillStyle = colour("marked");
    pen.fillRect(0, top, parts.left, down);
    this.paintTree(pen);
    this.paintRowNames(pen);

    pen.translate(parts.left, 0);
    pen.beginPath();
    pen.rect(0, 0, width, height);
    pen.clip();
    this.paintCells(pen);
    pen.lineWidth = 2;
    pen.strokeStyle = colour("reverse");
    pen.strokeRect(-2, top, width + 4, down);
    pen.strokeRect(left, -2, across, height + 4);
    if (this.pointed && this.pointed[0] >= 0) {
      const [[x, w], [y, h]] = this.pointed.map((at, side) => band(side, at));
      pen.strokeStyle = "white";
      pen.strokeRect(x, y, w, h);
      pen.strokeStyle = "black";
      pen.strokeRect(x - 2, y - 2, w + 4, h + 4);
    }
  }

  /** The tree's scale bar, and the ramp. */
  paintKeys(/** @type {CanvasRenderingContext2D} */ pen) {
    const [{ parts }, { farthest, data }] = [this, this.outbreak];
    const length = roundAbove(data.depth / 5);
    pen.fillStyle = colour("ink");
    if (length <= data.depth) {
      pen.fillText(counted(length, "SNP"), 2, 10);
      pen.fillRect(2, 22, ((parts.tree - 6) * length) / data.depth, 2);
    }
    const width = Math.min(this.surface.canvas.clientWidth - parts.left - 2, 300);
    const last = counted(farthest, "SNP");
    let free = 0;
    for (let snps = 0; snps < farthest; snps = Math.max(10 * snps, 1)) {
      const [x, room] = [(Math.log1p(snps) / Math.log1p(farthest)) * width, pen.measureText(grouped(snps)).width + 8];
      if (x < free || x + room > width - pen.measureText(last).width) continue;
      pen.fillText(grouped(snps), parts.left + x, 10);
      pen.fillRect(parts.left + x, 17, 1, 4);
      free = x + room;
    }
    pen.fillText(last, parts.left + width - pen.measureText(last).width, 10);
    data.ramp.forEach((shade, at) => {
      pen.fillStyle = shade;
      pen.fillRect(parts.left + (at * width) / data.ramp.length, 21, width / data.ramp.length + 0.5, 10);
    });
  }

  /** @param {CanvasRenderingContext2D} pen */
  paintTree(pen) {
    const [{ view, parts }, { nodes, depth }] = [this, this.outbreak.data];
    const x = (/** @type {number} */ node) => 2 + (nodes[node][1] / (depth || 1)) * (parts.tree - 6);
    const y = (/** @type {number} */ node) => view.pixel(1, nodes[node][2] + 0.5);
    pen.beginPath();
    nodes.forEach(([parent], node) => {
      pen.moveTo(x(parent), y(parent));
      pen.lineTo(x(parent), y(node));
      pen.lineTo(x(node), y(node));
    });
    pen.strokeStyle = colour("ink");
    pen.lineWidth = clamp(view.size[1] / view.span[1] / 10, 0.5, 1.5);
    pen.stroke();
  }

  /** The strip of clusters, and the names if they fit. The picked genome is always named. */
  paintRowNames(/** @type {CanvasRenderingContext2D} */ pen) {
    const [{ view, parts }, { names, order, clusters, clusterOf, picked }] = [this, this.outbreak];
    const [rows, ink] = [this.inView(1), colour("ink")];
    const isLegible = view.size[1] / view.span[1] >= MAP.legibleRow;
    let first = rows[0];
    for (const row of rows) {
      const [genome, cluster] = [order[row], clusterOf[order[row]]];
      pen.textAlign = "left";
      pen.fillStyle = ink;
      if (isLegible || genome === picked) {
        const name = shortened(pen, names[genome], parts.names - 10);
        pen.fillText(name, parts.tree + MAP.strip + 5, view.pixel(1, row + 0.5));
      }
      if (row < rows[rows.length - 1] && clusterOf[order[row + 1]] === cluster) continue;
      const [top, bottom] = [first, row + 1].map((row) => view.pixel(1, row));
      first = row + 1;
      if (clusters[cluster].length < 2) continue;
      pen.fillStyle = CLUSTER_COLOURS[cluster % CLUSTER_COLOURS.length];
      pen.fillRect(parts.tree, top, MAP.strip, Math.max(bottom - top - 1, 1));
      pen.fillStyle = "black";
      pen.textAlign = "center";
      if (bottom - top >= MAP.legibleRow)
        pen.fillText(`${cluster + 1}`, parts.tree + MAP.strip / 2, (top + bottom) / 2);
    }
  }

  /** @param {CanvasRenderingContext2D} pen */
  paintColumnNames(pen) {
    const [{ view, parts }, { names, order, picked }] = [this, this.outbreak];
    const isLegible = view.size[0] / view.span[0] >= MAP.legibleRow - 2;
    pen.save();
    pen.fillStyle = colour("ink");
    pen.textAlign = "right";
    pen.rotate(-Math.PI / 2);
    for (const column of this.inView(0).filter((column) => isLegible || order[column] === picked)) {
      const [name, x] = [shortened(pen, names[order[column]], parts.names - 10), view.pixel(0, column + 0.5)];
      if (x > 0 && x < view.size[0]) pen.fillText(name, -view.size[1] - 5, parts.left + x);
    }
    pen.restore();
  }

  /** Each pixel takes the colour of the cell at its middle. Cells that have room show their distance. */
  paintCells(/** @type {CanvasRenderingContext2D} */ pen) {
    const { view, outbreak } = this;
    const [width, height] = view.size;
    const key = [view.start, view.span, view.size].join();
    if (this.drawn?.key !== key) {
      const [columns, rows] = view.size.map((size, side) =>
        Array.from({ length: size }, (_, at) => Math.floor(view.position([at + 0.5, at + 0.5])[side])),
      );
      const image = new ImageData(columns.length, rows.length);
      let at = 0;
      for (const row of rows) {
        for (const column of columns) {
          const shade = this.ramp[this.shade(outbreak.sampledDistance(row, column))];
          for (const channel of shade) image.data[at++] = channel;
          image.data[at++] = 255;
        }
      }
      this.drawn = { key, cells: new OffscreenCanvas(image.width, image.height) };
      this.drawn.cells.getContext("2d")?.putImageData(image, 0, 0);
    }
    pen.imageSmoothingEnabled = false;
    pen.drawImage(this.drawn.cells, 0, 0, width, height);
    if (height / view.span[1] < MAP.legibleRow) return;
    pen.textAlign = "center";
    for (const row of this.inView(1)) {
      for (const column of this.inView(0)) {
        const snps = outbreak.distance(outbreak.order[row], outbreak.order[column]);
        if (Number.isNaN(snps) || pen.measureText(grouped(snps)).width + 3 > width / view.span[0]) continue;
        pen.fillStyle = this.shade(snps) < 0.45 * this.ramp.length ? "white" : "black";
        pen.fillText(grouped(snps), view.pixel(0, column + 0.5), view.pixel(1, row + 0.5));
      }
    }
  }
}
