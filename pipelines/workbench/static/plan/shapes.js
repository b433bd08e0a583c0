// SVG for things on a plan. One metre is 100 units, and y is turned over.
import { s } from "../ui/dom.js";
import { add, bearing, direction, distance, middle, minus, times } from "./geometry.js";

export const UNITS = 100;
export const svgPoint = ([x, y]) => [Math.round(x * 1000) / 10, Math.round(-y * 1000) / 10];
const listed = (points) => points.map(svgPoint).join(" ");

export const polygon = (points, attributes, ...children) =>
  s("polygon", { points: listed(points), ...attributes }, children);

export const line = (points, attributes) => s("polyline", { points: listed(points), ...attributes });

export function circle(at, radius, attributes) {
  const [cx, cy] = svgPoint(at);
  return s("circle", { cx, cy, r: radius * UNITS, ...attributes });
}

/** Lines of text centred on a point, `size` metres high, and never upside down. */
export function text(at, lines, size, degrees = 0, attributes = {}) {
  const upright = ((((degrees + 89) % 180) + 180) % 180) - 89;
  const row = (words, i) => s("tspan", { x: 0, y: (i - (lines.length - 1) / 2 + 0.34) * size * UNITS }, words);
  const transform = `translate(${svgPoint(at)}) rotate(${-upright})`;
  return s("text", { transform, "font-size": size * UNITS, ...attributes }, lines.map(row));
}

/** The largest text of one or two lines that fits a shelf, cut short if even the smallest does not. */
export function fittedText(at, words, length, depth, degrees, attributes = {}) {
  const [WIDTH, SMALLEST, LARGEST] = [0.56, 0.2, 0.44];
  const sizeOf = (lines) =>
    Math.min(LARGEST, (depth * 0.86) / lines.length, (length * 0.94) / WIDTH / Math.max(...lines.map((l) => l.length)));
  const breaks = [...words.matchAll(/ /g)].map(({ index }) => [words.slice(0, index), words.slice(index + 1)]);
  const best = breaks.reduce((one, other) => (sizeOf(other) > sizeOf(one) * 1.05 ? other : one), [words]);
  const size = Math.max(SMALLEST, sizeOf(best));
  const most = Math.max(2, Math.round(length / WIDTH / size));
  return text(
    at,
    best.map((l) => (l.length > most ? `${l.slice(0, most - 1)}…` : l)),
    size,
    degrees,
    attributes,
  );
}

const DOORS = { entrances: "In", tills: "Till", exits: "Out" };

export const door = (kind, at) => s("g", { class: `door ${kind}` }, circle(at, 0.45), text(at, [DOORS[kind]], 0.36));

/** A numbered or lettered disc. */
export const marker = (at, label, radius, kind) =>
  s("g", { class: `marker ${kind}` }, circle(at, radius), text(at, [String(label)], radius * 1.25));

/** A padlock. */
export const pin = (at) =>
  s("path", {
    class: "pin",
    transform: `translate(${svgPoint(at)})`,
    d: "M-15-4h30v22h-30zM-10-4v-7a10 10 0 0120 0v7h-5v-7a5 5 0 00-10 0v7z",
  });

/** It bows to its left, so that the two arrows of a swap lie apart. */
export function arrow(from, to) {
  const bow = add(middle([from, to]), times(direction(bearing(minus(to, from)) + 90), distance(from, to) * 0.14));
  const barbs = [155, -155].map((turn) => add(to, times(direction(bearing(minus(to, bow)) + turn), 0.4)));
  const [a, b, c, d, e] = [from, bow, to, ...barbs].map(svgPoint);
  return s("path", { class: "arrow", d: `M${a}Q${b} ${c}M${d}L${c} ${e}` });
}
