// The things of a floor while it is drawn. Each has a `kind`, which is its list in the server's sketch.
import {
  add,
  bounds,
  box,
  contains,
  direction,
  distance,
  distanceToEdge,
  middle,
  minus,
  rounded,
  times,
  turned,
} from "../plan/geometry.js";

const LISTS = ["fixtures", "obstacles", "entrances", "tills", "exits", "gates"];
export const END_DEPTH = 0.6;

export const thingsOf = (sketch) => [
  ...(sketch.outline ? [{ kind: "outline", outline: sketch.outline }] : []),
  ...LISTS.flatMap((kind) => sketch[kind].map((thing) => ({ kind, ...thing }))),
];

export function sketchOf(things) {
  const list = (name) => [name, things.filter(({ kind }) => kind === name).map(({ kind: _, ...thing }) => thing)];
  return { outline: outlineOf(things) ?? null, ...Object.fromEntries(LISTS.map(list)) };
}

export const outlineOf = (things) => things.find(({ kind }) => kind === "outline")?.outline;

export const hasOneFace = (thing) => typeof thing.facing === "number";

/** The degrees in which a fixture's length runs. */
export const lengthwise = (fixture) => (hasOneFace(fixture) ? fixture.facing + 90 : (fixture.angle ?? 0));

/** A fixture's first two corners are the ends of its face. A door has one corner. */
export function cornersOf(thing) {
  if (thing.outline) return thing.outline;
  const centre = [thing.x, thing.y];
  if (thing.kind !== "fixtures") return [centre];
  const half = [thing.length / 2, thing.depth / 2];
  return box(minus(centre, half), add(centre, half)).map((corner) => turned(corner, centre, lengthwise(thing)));
}

export const extentOf = (things) => bounds(things.flatMap(cornersOf));

export function isAt(thing, point, reach) {
  const corners = cornersOf(thing);
  if (corners.length === 1) return distance(corners[0], point) < Math.max(0.45, reach);
  return thing.kind === "outline" ? distanceToEdge(point, corners) < reach : contains(corners, point);
}

/** Moves each of a thing's points to where `place` says. */
export function replace(thing, place) {
  if (thing.outline) thing.outline = thing.outline.map((corner) => place(corner).map(rounded));
  else [thing.x, thing.y] = place([thing.x, thing.y]).map(rounded);
}

export const move = (thing, by) => replace(thing, (point) => add(point, by));

export function turn(things, degrees) {
  const about = middle(extentOf(things));
  for (const thing of things) {
    replace(thing, (point) => turned(point, about, degrees));
    if (hasOneFace(thing)) thing.facing = rounded((thing.facing + degrees + 720) % 360);
    else if (thing.kind === "fixtures") thing.angle = rounded(((thing.angle ?? 0) + degrees + 720) % 360);
  }
}

export function rescale(thing, factor) {
  replace(thing, (point) => times(point, factor));
  for (const key of ["length", "depth"]) if (thing[key]) thing[key] = rounded(thing[key] * factor);
  if (thing.kind === "fixtures" && !thing.holds) thing.slots = null;
}

/** The next free name with these letters. Gondolas and their sides, such as G1a, count alike. */
export function freshName(things, letters) {
  const numbers = things
    .map(({ name }) => name?.toLowerCase().match(/^(\D*)(\d+)/))
    .filter((m) => m?.[1] === letters.toLowerCase());
  return `${letters}${Math.max(0, ...numbers.map((m) => Number(m[2]))) + 1}`;
}

/** A gondola's ends are the fixtures with its name and E1 or E2. */
export const endsOf = (things, gondola) =>
  gondola.facing === "both" ? things.filter(({ name }) => [1, 2].some((n) => name === `${gondola.name}E${n}`)) : [];

export const withEnds = (things, chosen) => [...new Set(chosen.flatMap((thing) => [thing, ...endsOf(things, thing)]))];

/** Puts a gondola's ends against it. */
export function seatEnds(things, gondola) {
  for (const end of endsOf(things, gondola)) {
    const facing = (lengthwise(gondola) + (end.name.endsWith("1") ? 180 : 0)) % 360;
    const [x, y] = add([gondola.x, gondola.y], times(direction(facing), (gondola.length + end.depth) / 2)).map(rounded);
    Object.assign(end, { x, y, facing, length: gondola.depth });
  }
}

/** Gives a gondola ends, or takes them away, within the same footprint. */
export function setEnds(things, gondola, wanted) {
  for (const end of endsOf(things, gondola)) {
    things.splice(things.indexOf(end), 1);
    move(gondola, times(direction(end.facing), end.depth / 2));
    gondola.length = rounded(gondola.length + end.depth);
  }
  if (wanted && gondola.length - 2 * END_DEPTH >= gondola.depth) {
    gondola.length = rounded(gondola.length - 2 * END_DEPTH);
    things.push(
      ...[1, 2].map((n) => ({
        kind: "fixtures",
        name: `${gondola.name}E${n}`,
        type: "endcap",
        depth: END_DEPTH,
        slots: 1,
      })),
    );
    seatEnds(things, gondola);
  }
}

/** Adds empty copies of the `chosen` things, moved `by` a vector, and returns them. */
export function addCopies(things, chosen, by) {
  const names = new Map();
  const originals = chosen.filter(({ kind }) => kind !== "outline");
  return originals.map((thing) => {
    const copy = structuredClone(thing);
    move(copy, by);
    if (thing.kind === "fixtures") {
      const gondola = originals.find((other) => names.has(other) && endsOf(originals, other).includes(thing));
      copy.name = gondola
        ? names.get(gondola) + thing.name.slice(-2)
        : freshName(things, thing.name.match(/^\D*/)[0] || "F");
      copy.holds = null;
      names.set(thing, copy.name);
    }
    things.push(copy);
    return copy;
  });
}

const KIND_NAMES = {
  outline: "Outline",
  obstacles: "Obstacle",
  entrances: "Entrance",
  tills: "Till",
  exits: "Exit",
  gates: "Gate",
};

export const titleOf = (thing) =>
  thing.kind === "fixtures" ? `${thing.name} (${thing.type})` : thing.name || KIND_NAMES[thing.kind];
