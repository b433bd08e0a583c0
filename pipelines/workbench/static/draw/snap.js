// Snapping to the edges of other things, and otherwise to a fine grid.
import { bounds, least, rounded } from "../plan/geometry.js";
import { cornersOf } from "./things.js";

const GRID = 0.05;
/** Metres. Things further off than this pull a quarter as far, or a full floor would leave no place free of snaps. */
const NEARBY = 2.5;

/**
 * For each axis, the shift that brings one of `points` in line with a corner of the `others`, if that is within
 * `reach`. `guides` has the x and the y that were snapped to, or null.
 */
export function snapShift(points, others, reach) {
  const [low, high] = bounds(points);
  const corners = others.map(cornersOf).flatMap((own) => {
    const [start, end] = bounds(own);
    const isNear = [0, 1].every((i) => start[i] - high[i] < NEARBY && low[i] - end[i] < NEARBY);
    return own.map((at) => ({ at, pull: isNear ? reach : reach / 4 }));
  });
  const along = (axis) => {
    const pairs = points.flatMap((point) =>
      corners
        .filter(({ at, pull }) => Math.abs(at[axis] - point[axis]) < pull)
        .map(({ at }) => [at[axis] - point[axis], at[axis]]),
    );
    const best = least(pairs, ([shift]) => Math.abs(shift));
    return best ?? [rounded(Math.round(points[0][axis] / GRID) * GRID) - points[0][axis], null];
  };
  const [x, y] = [along(0), along(1)];
  return { shift: [x[0], y[0]], guides: [x[1], y[1]] };
}
