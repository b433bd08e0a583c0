// Points are [x, y] in metres, with y towards the back of the store.

export const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
export const times = (a, factor) => [a[0] * factor, a[1] * factor];
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
export const distance = (a, b) => Math.hypot(...minus(a, b));
export const middle = (points) => times(points.reduce(add), 1 / points.length);
export const direction = (degrees) => [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
export const bearing = ([x, y]) => (Math.atan2(y, x) * 180) / Math.PI;
export const rounded = (value) => Math.round(value * 1000) / 1000;
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function turned(point, about, degrees) {
  const [[x, y], [cos, sin]] = [minus(point, about), direction(degrees)];
  return add(about, [x * cos - y * sin, x * sin + y * cos]);
}

/** The lowest and the highest corner of the box round some points. */
export const bounds = (points) => [Math.min, Math.max].map((end) => [0, 1].map((i) => end(...points.map((p) => p[i]))));

export const box = (a, b) => [a, [b[0], a[1]], b, [a[0], b[1]]];

export const edges = (corners) => corners.map((corner, i) => [corner, corners[(i + 1) % corners.length]]);

export function distanceToEdge(point, corners) {
  const toSegment = ([a, b]) => {
    const along = minus(b, a);
    const share = Math.max(0, Math.min(1, dot(minus(point, a), along) / (dot(along, along) || 1)));
    return distance(point, add(a, times(along, share)));
  };
  return Math.min(...edges(corners).map(toSegment));
}

export function contains(corners, [x, y]) {
  const crosses = ([a, b]) => a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
  return edges(corners).filter(crosses).length % 2 === 1;
}

export const least = (items, measure) =>
  items.reduce((best, item) => (best === undefined || measure(item) < measure(best) ? item : best), undefined);
