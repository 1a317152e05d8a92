// What every script needs: numbers in words, the page's elements and data, and messages between widgets.
//
// page/frame.rs joins a page's scripts into one module, so no two files may declare the same name.

/** @typedef {{count: number, is_delta: boolean, planes: string}} Packed See page/packed.rs. */

const NUMBER_FORMAT = new Intl.NumberFormat("en-US", { maximumFractionDigits: 9 });

export const grouped = (/** @type {number} */ number) => NUMBER_FORMAT.format(number);

/** @type {(number: number, noun: string) => string} */
export const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

/** A share is rounded down, so that only the whole is 100%. */
export const percent = (/** @type {number} */ share) => `${(Math.floor(1000 * share + 1e-9) / 10).toFixed(1)}%`;

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** The least of 1, 2, 5, 10, 20 and so on that is no less than `least`. */
export function roundAbove(/** @type {number} */ least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/**
 * The first number below `count` that is not `before`. Those that are must all come first.
 * @param {number} count
 * @param {(at: number) => boolean} before
 */
export function bisect(count, before) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (before(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The first element with a tag, and with a name if one is given.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {ParentNode} root
 * @param {Tag} tag
 */
export function element(root, tag, name = "") {
  return /** @type {HTMLElementTagNameMap[Tag]} */ (root.querySelector(name ? `${tag}[name="${name}"]` : tag));
}

export const dataOf = (/** @type {Element} */ widget) => JSON.parse(element(widget, "script").text);

/** A difference whose sign is in its lowest bit. */
export const signed = (/** @type {number} */ number) => (number % 2 ? (1 - number) / 2 : number / 2);

/** @param {Packed} packed */
export async function unpack({ count, is_delta, planes }) {
  const text = atob(planes);
  const compressed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) compressed[at] = text.charCodeAt(at);
  const stream = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const numbers = new Float64Array(count);
  for (let start = 0; start < bytes.length; start += count) {
    for (let at = 0; at < count; at++) numbers[at] = 256 * numbers[at] + bytes[start + at];
  }
  for (let at = 0; is_delta && at < count; at++) numbers[at] = signed(numbers[at]) + (at ? numbers[at - 1] : 0);
  return numbers;
}

/**
 * A `region` is a left, right, bottom and top on the dot plot. A `stretch` is a start and an end
 * along the reference, and a `place` is one that the track has already gone to.
 * @typedef {"region" | "stretch" | "place" | "genome" | "cluster"} Topic
 */

/** @type {(topic: Topic, numbers: number[]) => void} */
export const announce = (topic, numbers) => dispatchEvent(new CustomEvent(`show-${topic}`, { detail: numbers }));

/** @type {(topic: Topic, show: (numbers: number[]) => void) => void} */
export const follow = (topic, show) =>
  addEventListener(`show-${topic}`, (event) => show(/** @type {CustomEvent<number[]>} */ (event).detail));

/** Has `update` called before and after printing, once the page has its new width and colours. */
export function onPrinting(/** @type {(isPrinting: boolean) => void} */ update) {
  for (const isPrinting of [true, false]) {
    addEventListener(isPrinting ? "beforeprint" : "afterprint", () => {
      document.documentElement.classList.toggle("printing", isPrinting);
      update(isPrinting);
    });
  }
}
