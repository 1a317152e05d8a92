// A canvas that zooms, pans and tells what is at a point, for the mouse, the keyboard and fingers alike.

import { clamp, element, onPrinting } from "./common.js";

/**
 * What a surface shows. Canvas pixels count from the top left corner, and frame pixels along the view's sides.
 * @typedef {object} Subject
 * @property {View} view
 * @property {(width: number) => number} layOut Sets the view's size, and gives the canvas's height.
 * @property {(pixel: number[]) => number[]} inFrame Turns canvas pixels into frame pixels.
 * @property {(pen: CanvasRenderingContext2D) => void} paint
 * @property {(pixel?: number[]) => void} point Takes note of what is at a frame pixel, or of nothing.
 * @property {(key: string) => boolean} press Whether the key meant something.
 * @property {() => {text: string, pixel: number[]} | undefined} tip What is pointed at, and its canvas pixel.
 * @property {() => void} [choose] Acts on what is pointed at, after a click, a tap or Enter.
 * @property {boolean} [takesWheel] Whether the wheel zooms even while the canvas lacks the focus.
 */

/** A pointer that moves fewer pixels between going down and up has clicked. */
const LEAST_DRAG = 5;

/** One of the colours of page.css, in the present theme. */
export const colour = (/** @type {string} */ name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/** The red, green and blue of `#rrggbb`. */
export const channelsOf = (/** @type {string} */ hex) =>
  [1, 3, 5].map((at) => Number.parseInt(hex.trim().slice(at, at + 2), 16));

/**
 * The text, less as much of its middle as makes it fit: names differ at their ends.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} room
 */
export function shortened(pen, text, room) {
  const width = pen.measureText(text).width;
  if (width <= room) return text;
  const letters = [...text];
  for (let kept = Math.floor((letters.length * room) / width); kept >= 4; kept--) {
    const short = `${letters.slice(0, kept >> 1).join("")}…${letters.slice(-((kept + 1) >> 1)).join("")}`;
    if (pen.measureText(short).width <= room) return short;
  }
  return "";
}

/** The part of one or two axes that is in a frame. Each array has a number for each side. */
export class View {
  /**
   * @param {number[]} lengths
   * @param {number} leastSpan
   */
  constructor(lengths, leastSpan) {
    this.lengths = lengths.map((length) => Math.max(length, 1));
    this.leastSpan = leastSpan;
    this.start = lengths.map(() => 0);
    this.span = this.lengths;
    /** The frame's size in pixels. */
    this.size = lengths.map(() => 1);
  }

  get isWhole() {
    return this.span.every((span, side) => span === this.lengths[side]);
  }

  /**
   * Shows as much of the given part as lies on the axes.
   * @param {number[]} start
   * @param {number[]} span
   */
  show(start, span) {
    this.span = this.lengths.map((length, side) => clamp(span[side], this.leastSpan, length));
    this.start = this.lengths.map((length, side) =>
      clamp(start[side] + (span[side] - this.span[side]) / 2, 0, length - this.span[side]),
    );
  }

  /**
   * @param {number} factor
   * @param {number[]} pixel The point that stays where it is.
   */
  zoom(factor, pixel = this.size.map((size) => size / 2)) {
    const allowed = Math.min(factor, Math.max(Math.min(...this.span) / this.leastSpan, 1));
    const start = this.position(pixel).map((at, side) => at - (at - this.start[side]) / allowed);
    const span = this.span.map((span) => span / allowed);
    this.show(start, span);
  }

  /** @param {number[]} pixels */
  pan(pixels) {
    this.show(this.position(pixels), this.span);
  }

  /** Pans as little as brings a box into view, given its start on each side and its span. */
  include(/** @type {number[]} */ from, /** @type {number} */ span) {
    const start = this.start.map((start, side) => clamp(start, from[side] + span - this.span[side], from[side]));
    this.show(start, this.span);
  }

  /** @param {number[]} pixel */
  position(pixel) {
    return this.start.map((start, side) => start + (pixel[side] / this.size[side]) * this.span[side]);
  }

  /**
   * @param {number} side
   * @param {number} position
   */
  pixel(side, position) {
    return ((position - this.start[side]) / this.span[side]) * this.size[side];
  }
}

export class Surface {
  /**
   * @param {Element} root
   * @param {Subject} subject
   */
  constructor(root, subject) {
    this.subject = subject;
    this.canvas = element(root, "canvas");
    this.tooltip = /** @type {HTMLElement} */ (root.querySelector(".tooltip"));
    /** @type {Map<number, number[]>} Where each pointer that is down was last. */
    this.pointers = new Map();
    /** @type {{from: number[], to: number[], isBox: boolean, hasMoved: boolean} | undefined} */
    this.drag = undefined;
    this.isDue = false;

    element(root, "button", "in").onclick = () => this.move((view) => view.zoom(2));
    element(root, "button", "out").onclick = () => this.move((view) => view.zoom(0.5));
    element(root, "button", "all").onclick = () => this.move((view) => view.show([0, 0], view.lengths));
    const redraw = () => this.redraw();
    new ResizeObserver(redraw).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
    // A browser may drop the pixels of a page that is out of sight.
    addEventListener("pageshow", redraw);
    this.canvas.addEventListener("contextrestored", redraw);
    onPrinting(() => this.draw());
    this.followPointers();
    this.followKeys();
  }

  /** @param {MouseEvent} event */
  pixelOf(event) {
    const corner = this.canvas.getBoundingClientRect();
    return [event.clientX - corner.left, event.clientY - corner.top];
  }

  followPointers() {
    const { canvas, subject, pointers } = this;
    canvas.onwheel = (event) => {
      if (!(subject.takesWheel || event.ctrlKey || document.activeElement === canvas)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
      this.move((view) => view.zoom(2 ** (-pixels / 200), subject.inFrame(this.pixelOf(event))));
    };
    canvas.ondblclick = (event) => this.move((view) => view.zoom(4, subject.inFrame(this.pixelOf(event))));
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      const pixel = this.pixelOf(event);
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, pixel);
      this.drag = { from: pixel, to: pixel, isBox: event.shiftKey, hasMoved: pointers.size > 1 };
      this.point(pixel);
    };
    canvas.onpointermove = (event) => {
      if (pointers.has(event.pointerId)) this.dragTo(event.pointerId, this.pixelOf(event));
      else this.point(this.pixelOf(event));
    };
    canvas.onpointerup = () => {
      if (this.drag?.hasMoved === false) subject.choose?.();
    };
    canvas.onlostpointercapture = (event) => {
      pointers.delete(event.pointerId);
      const { drag } = this;
      if (!pointers.size) this.drag = undefined;
      if (!drag?.isBox || !drag.hasMoved) return;
      const [from, to] = [drag.from, drag.to].map((pixel) => subject.view.position(subject.inFrame(pixel)));
      const start = from.map((at, side) => Math.min(at, to[side]));
      const span = from.map((at, side) => Math.abs(at - to[side]));
      this.move((view) => view.show(start, span));
    };
    // A finger leaves at the end of every tap.
    canvas.onpointerleave = (event) => event.pointerType === "mouse" && this.point();
    canvas.onblur = () => this.point();
  }

  /**
   * One pointer pans or draws a box, and two zoom.
   * @param {number} pointer
   * @param {number[]} pixel
   */
  dragTo(pointer, pixel) {
    const { drag, subject, pointers } = this;
    /** @type {(a: number[], b: number[]) => number} */
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    if (!drag || (!drag.hasMoved && apart(drag.from, pixel) < LEAST_DRAG)) return;
    const [from, to] = [pointers.get(pointer) ?? pixel, pixel].map((pixel) => subject.inFrame(pixel));
    const other = [...pointers].find(([id]) => id !== pointer)?.[1];
    pointers.set(pointer, pixel);
    drag.to = pixel;
    drag.hasMoved = true;
    if (other) {
      const still = subject.inFrame(other);
      this.move((view) => view.zoom((apart(to, still) + 1) / (apart(from, still) + 1), still));
    } else {
      this.move((view) => drag.isBox || view.pan([from[0] - to[0], from[1] - to[1]]));
    }
  }

  followKeys() {
    this.canvas.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key === "+" || event.key === "=") this.move((view) => view.zoom(2));
      else if (event.key === "-") this.move((view) => view.zoom(0.5));
      else if (event.key === "Escape") this.point();
      else if (event.key === "Enter") this.subject.choose?.();
      else if (!this.subject.press(event.key)) return;
      event.preventDefault();
      this.redraw();
    };
  }

  /** @param {(view: View) => void} change */
  move(change) {
    change(this.subject.view);
    this.point();
  }

  /** @param {number[]} [pixel] */
  point(pixel) {
    this.subject.point(pixel && this.subject.inFrame(pixel));
    this.redraw();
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
    const { canvas, subject, drag, tooltip } = this;
    const pen = canvas.getContext("2d");
    if (!pen) return;
    const width = canvas.clientWidth;
    const height = Math.round(subject.layOut(width));
    const sharpness = document.documentElement.classList.contains("printing") ? 3 : devicePixelRatio;
    canvas.style.height = `${height}px`;
    // While there is nowhere to pan to, a finger scrolls the page.
    canvas.style.touchAction = subject.view.isWhole ? "pan-y" : "none";
    canvas.width = width * sharpness;
    canvas.height = height * sharpness;
    pen.scale(sharpness, sharpness);
    pen.font = getComputedStyle(canvas).font;
    pen.textBaseline = "middle";
    pen.save();
    subject.paint(pen);
    pen.restore();
    pen.strokeStyle = colour("grey");
    if (drag?.isBox) pen.strokeRect(drag.from[0], drag.from[1], drag.to[0] - drag.from[0], drag.to[1] - drag.from[1]);

    const tip = subject.tip();
    tooltip.hidden = !tip;
    if (!tip) return;
    if (tooltip.textContent !== tip.text) tooltip.textContent = tip.text;
    const [x, y] = tip.pixel;
    tooltip.style.left = `${Math.max(Math.min(x + 14, width - tooltip.offsetWidth), 0)}px`;
    tooltip.style.top = `${y + 14 + tooltip.offsetHeight < height ? y + 14 : y - 14 - tooltip.offsetHeight}px`;
  }
}
