// Clusters at the reader's threshold, and one picked genome in every view, from reports/outbreak.rs.
//
// A genome's number is its place in the input, and its row is its place in `order`.

import { counted, dataOf, element, follow, grouped, signed, unpack } from "./common.js";
import { HeatMap } from "./heatmap.js";
import { tableNamed } from "./table.js";

/**
 * @typedef {object} OutbreakData
 * @property {number[]} order The tree's leaves from top to bottom, and then the other genomes.
 * @property {number} leaves
 * @property {[parent: number, depth: number, row: number][]} nodes
 * @property {number} depth
 * @property {[snps: number, a: number, b: number][]} links A minimum spanning forest, shortest first.
 * @property {number} threshold
 * @property {number} sampled The number of evenly spaced rows whose distances the page holds.
 * @property {import("./common.js").Packed} distances
 * @property {string[]} ramp
 */

/** On the screen, a cluster's row names this many of its genomes. */
const MAX_MEMBERS = 6;

export class Outbreak {
  picked = -1;
  /** @type {number[][]} The genomes of each cluster, the largest first. */
  clusters = [];
  /** @type {number[]} */
  clusterOf = [];

  /**
   * @param {Element} root
   * @param {OutbreakData} data
   * @param {Float64Array} cells The lower triangle. Each is a distance plus one, less the cell above it.
   */
  constructor(root, data, cells) {
    this.root = root;
    this.data = data;
    this.order = data.order;
    /** @type {number[]} */
    this.rowOf = new Array(data.order.length);
    data.order.forEach((genome, row) => {
      this.rowOf[genome] = row;
    });
    this.genomes = tableNamed("genomes");
    this.names = this.genomes.column("Genome").texts;
    const { texts, values } = this.genomes.column("Flag");
    this.flags = Array.from(values, (value) => texts[value]);
    this.cells = cells;
    this.farthest = 0;
    for (let row = 1, at = 0; row < data.sampled; row++) {
      for (let column = 0; column < row; column++, at++) {
        cells[at] = signed(cells[at]) + (column < row - 1 ? cells[at - row + 1] : 0);
        if (this.cellRow(row) < data.leaves) this.farthest = Math.max(this.farthest, cells[at] - 1);
      }
    }
    this.map = new HeatMap(root, this);
    this.followThreshold();
    this.followSearch();
    follow("genome", ([genome]) => this.show(genome, [genome]));
    follow("cluster", ([cluster]) => this.show(this.clusters[cluster][0], this.clusters[cluster]));
    this.pick(-1);
  }

  /** The row that stands for a row of the sample. */
  cellRow(/** @type {number} */ cell) {
    return Math.ceil((cell * this.order.length) / this.data.sampled);
  }

  /** The row of the sample that stands for a row. */
  cellOf(/** @type {number} */ row) {
    return Math.floor((row * this.data.sampled) / this.order.length);
  }

  /**
   * The distance between the sampled rows that stand for two rows, or NaN if they share no core.
   * @param {number} a
   * @param {number} b
   */
  sampledDistance(a, b) {
    const [column, row] = [this.cellOf(Math.min(a, b)), this.cellOf(Math.max(a, b))];
    return row === column ? 0 : (this.cells[(row * (row - 1)) / 2 + column] || Number.NaN) - 1;
  }

  /**
   * The distance between two genomes, or NaN if they have none or the page lacks it.
   * @param {number} a
   * @param {number} b
   */
  distance(a, b) {
    const [first, second] = [this.rowOf[a], this.rowOf[b]];
    const isHeld = this.cellRow(this.cellOf(first)) === first && this.cellRow(this.cellOf(second)) === second;
    return isHeld ? this.sampledDistance(first, second) : Number.NaN;
  }

  followThreshold() {
    const [slider, box] = ["slider", "threshold"].map((name) => element(document, "input", name));
    const apply = (/** @type {number} */ threshold) => {
      slider.max = String(Math.max(50, 2 * this.data.threshold, threshold));
      slider.valueAsNumber = threshold;
      if (box.valueAsNumber !== threshold) box.valueAsNumber = threshold;
      this.cluster(threshold);
    };
    slider.oninput = () => {
      box.value = slider.value;
      this.cluster(slider.valueAsNumber);
    };
    box.oninput = () => box.value !== "" && box.validity.valid && apply(box.valueAsNumber);
    apply(this.data.threshold);
  }

  /** Single linkage: the links that are short enough join the clusters. */
  cluster(/** @type {number} */ threshold) {
    const groups = this.names.map((_, genome) => [genome]);
    for (const [snps, a, b] of this.data.links) {
      if (snps > threshold) break;
      const [small, large] = [groups[a], groups[b]].sort((a, b) => a.length - b.length);
      for (const genome of small) {
        large.push(genome);
        groups[genome] = large;
      }
    }
    this.clusters = [...new Set(groups)].map((genomes) => genomes.sort((a, b) => a - b));
    this.clusters.sort((a, b) => b.length - a.length);
    this.clusters.forEach((genomes, cluster) => {
      for (const genome of genomes) this.clusterOf[genome] = cluster;
    });

    const joined = this.clusters.filter((genomes) => genomes.length > 1);
    const table = tableNamed("clusters");
    const listed = (/** @type {number[]} */ genomes) => genomes.map((genome) => this.names[genome]).join(", ");
    table.column("Members").texts = joined.map(listed);
    table.column("Members").brief = joined.map((genomes) => {
      const more = genomes.length - MAX_MEMBERS;
      return listed(genomes.slice(0, MAX_MEMBERS)) + (more > 0 ? ` and ${grouped(more)} more` : "");
    });
    table.fill(joined.map((genomes, at) => [at + 1, genomes.length, this.diameter(genomes), at, at]));
    const inside = joined.reduce((sum, genomes) => sum + genomes.length, 0);
    element(document, "output", "clusters").value =
      `${counted(joined.length, "cluster")} of two or more, with ${grouped(inside)} of ${counted(groups.length, "genome")}`;
    this.genomes.column("Cluster").values = Float64Array.from(this.clusterOf, (cluster) => cluster + 1);
    this.genomes.refresh();
    this.describe();
  }

  /** The greatest distance among some genomes, or NaN if the page holds only a sample. */
  diameter(/** @type {number[]} */ genomes) {
    if (this.data.sampled < this.order.length) return Number.NaN;
    const rows = genomes.map((genome) => this.rowOf[genome]).sort((a, b) => a - b);
    let most = 0;
    rows.forEach((row, at) => {
      const start = (row * (row - 1)) / 2;
      for (let before = 0; before < at; before++) most = Math.max(most, this.cells[start + rows[before]] - 1);
    });
    return most;
  }

  followSearch() {
    const [input, answer] = [element(this.root, "input"), element(this.root, "output")];
    element(this.root, "datalist").append(...this.names.map((name) => new Option(name, name)));
    const show = (/** @type {number} */ genome) => {
      this.pick(genome);
      this.map.reveal([this.rowOf[genome]]);
    };
    input.onchange = () => this.names.includes(input.value) && show(this.names.indexOf(input.value));
    element(this.root, "form").onsubmit = (event) => {
      event.preventDefault();
      const [text, wanted] = [input.value, input.value.trim().toLowerCase()];
      const hits = [...this.names.keys()].filter((genome) => this.names[genome].toLowerCase().includes(wanted));
      const equal = hits.filter((genome) => this.names[genome].toLowerCase() === wanted);
      const found = this.names.includes(text) ? [this.names.indexOf(text)] : equal.length ? equal : hits;
      if (found.length === 1) return show(found[0]);
      this.pick(-1);
      input.value = text;
      const some = found.slice(0, MAX_MEMBERS).map((genome) => this.names[genome]);
      if (!found.length) answer.value = `No genome's name has "${text}".`;
      else if (wanted) answer.value = `${grouped(found.length)} names have "${text}", such as ${some.join(", ")}.`;
    };
  }

  /**
   * Picks a genome from elsewhere on the page, and goes to the map.
   * @param {number} genome
   * @param {number[]} inView
   */
  show(genome, inView) {
    this.pick(genome);
    this.map.reveal(inView.map((genome) => this.rowOf[genome]));
    this.root.scrollIntoView();
    this.map.surface.canvas.focus({ preventScroll: true });
  }

  /** Picks a genome, or none for -1. */
  pick(/** @type {number} */ genome) {
    this.picked = genome;
    element(this.root, "input").value = this.names[genome] ?? "";
    if (genome >= 0 && !this.genomes.matching.includes(genome)) element(this.genomes.root, "input").value = "";
    this.genomes.marked = genome;
    this.genomes.filter();
    this.describe();
  }

  /** Lists the picked genome's neighbours. A flagged genome is nobody's neighbour. */
  describe() {
    const { picked, names, flags, clusterOf } = this;
    const linked = new Map(
      this.data.links.filter(([, a, b]) => a === picked || b === picked).map(([snps, a, b]) => [a + b - picked, snps]),
    );
    const neighbours = [...names.keys()]
      .filter((other) => other !== picked && picked >= 0 && flags[other] === "ok")
      .map((other) => [other, linked.get(other) ?? this.distance(picked, other), clusterOf[other] + 1, other])
      .filter(([, snps]) => !Number.isNaN(snps))
      .sort((a, b) => a[1] - b[1]);
    const table = tableNamed("neighbours");
    table.column("Neighbour").texts = names;
    table.fill(neighbours);
    table.root.toggleAttribute("hidden", !neighbours.length);
    element(this.root, "output").value = picked < 0 ? "" : `${names[picked]} ${this.standing(neighbours)}`;
    this.map.surface.redraw();
  }

  /** @param {number[][]} neighbours */
  standing(neighbours) {
    const [flag, cluster] = [this.flags[this.picked], this.clusterOf[this.picked]];
    const size = this.clusters[cluster].length;
    const nearest = neighbours.filter(([, snps]) => snps === neighbours[0][1]).map(([other]) => this.names[other]);
    const more = nearest.length > MAX_MEMBERS ? ` and ${grouped(nearest.length - MAX_MEMBERS)} more` : "";
    const company = size > 1 ? `is in cluster ${cluster + 1}, of ${grouped(size)} genomes` : "is alone";
    const place =
      flag === "ok" ? company : `is flagged as ${flag}, so it is not in the tree and its distances may mislead`;
    if (!neighbours.length) return `${place}. It has no neighbour.`;
    return `${place}. Nearest, at ${counted(neighbours[0][1], "SNP")}: ${nearest.slice(0, MAX_MEMBERS).join(", ")}${more}.`;
  }
}

for (const root of document.querySelectorAll(".outbreak")) {
  /** @type {OutbreakData} */
  const data = dataOf(root);
  new Outbreak(root, data, await unpack(data.distances));
}
