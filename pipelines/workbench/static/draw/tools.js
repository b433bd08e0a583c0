// The drawing tools, and what each makes of a dragged rectangle or a click.
import {
  add,
  bearing,
  bounds,
  box,
  contains,
  direction,
  distanceToEdge,
  least,
  middle,
  minus,
  rounded,
  times,
} from "../plan/geometry.js";
import { freshName, outlineOf, setEnds } from "./things.js";

const AGAINST_A_WALL = 0.9;

/** Stands along the rectangle's longer side. `away` from a wall it faces "all" or "both" ways, or else the most room. */
function fixture(letters, type, away, isAlwaysFree = false) {
  return (things, a, b, options) => {
    const [low, high] = bounds([a, b]);
    const [[width, height], centre, outline] = [minus(high, low), middle([low, high]), outlineOf(things)];
    const [length, depth] = [Math.max(width, height), Math.min(width, height)].map(rounded);
    const [x, y] = centre.map(rounded);
    const made = { kind: "fixtures", name: freshName(things, letters), type, x, y, length, depth, slots: null };
    const room = (facing) => {
      const before = add(centre, times(direction(facing), depth / 2));
      return outline ? distanceToEdge(before, outline) * (contains(outline, before) ? 1 : -1) : Infinity;
    };
    const back = least(width >= height ? [90, 270] : [180, 0], room);
    const isFree = isAlwaysFree || (away && room(back) > AGAINST_A_WALL);
    Object.assign(made, isFree ? { facing: away, angle: width >= height ? 0 : 90 } : { facing: (back + 180) % 360 });
    things.push(made);
    if (type === "aisle" && options.ends) setEnds(things, made, true);
    return made;
  };
}

const added = (things, thing) => things[things.push(thing) - 1];
const obstacle = (name) => (things, a, b) =>
  added(things, { kind: "obstacles", name, outline: box(a, b).map((p) => p.map(rounded)) });
const point = (kind) => (things, _, b) =>
  added(things, { kind, name: "", x: rounded(b[0]), y: rounded(b[1]), share: 1 });

function till(things, a, b) {
  const at = middle([a, b]);
  if (a[0] !== b[0] && a[1] !== b[1]) obstacle("Till counter")(things, a, b);
  return point("tills")(things, at, at);
}

function gate(things, a, b) {
  const facing = a[0] === b[0] && a[1] === b[1] ? 90 : (Math.round(bearing(minus(b, a)) / 15) * 15 + 360) % 360;
  return added(things, { kind: "gates", name: "", x: rounded(a[0]), y: rounded(a[1]), facing, length: null });
}

const DRAG = "Drag from corner to corner.";
const FACES = `${DRAG} By a wall it faces the shop; on open floor, all round.`;

/** `size` is what a click makes. `icon` is a path in a 20 by 20 box. */
export const TOOLS = {
  select: {
    label: "Select",
    key: "v",
    icon: "M5 3l10 8-4.5.5L8 16z",
    hint: "Click or drag round things. Shift adds to the selection.",
  },
  scale: {
    label: "Set scale",
    key: "m",
    icon: "M3 10h14M3 6v8M17 6v8",
    hint: "Click both ends of a length that you know.",
  },
  outline: {
    label: "Outline",
    key: "o",
    icon: "M3 3h8v5h6v9H3z",
    hint: "Click each corner, then the first again. Or drag a rectangle.",
  },
  gondola: {
    label: "Gondola",
    key: "g",
    icon: "M6 2h8v16H6zM10 5v10M6 5h8M6 15h8",
    size: [1.2, 6],
    make: fixture("G", "aisle", "both", true),
    hint: `${DRAG} It has shelves on both sides.`,
  },
  wall: {
    label: "Wall run",
    key: "w",
    icon: "M2 6h16M3 6v6h14V6M8 6v6M12 6v6",
    size: [5, 0.6],
    make: fixture("W", "wall", null),
    hint: `${DRAG} It faces away from the wall.`,
  },
  chiller: {
    label: "Chiller",
    key: "c",
    icon: "M10 3c3 4 5 6 5 9a5 5 0 01-10 0c0-3 2-5 5-9z",
    size: [3.75, 1],
    make: fixture("C", "chiller", "all"),
    hint: FACES,
  },
  freezer: {
    label: "Freezer",
    key: "f",
    icon: "M10 2v16M3 6l14 8M17 6L3 14",
    size: [3.75, 1],
    make: fixture("F", "freezer", "both"),
    hint: `${DRAG} By a wall it has one face; on open floor, two.`,
  },
  table: {
    label: "Table",
    key: "t",
    icon: "M3 7h14M5 7v9M15 7v9M3 5h14",
    size: [2.4, 1.2],
    make: fixture("T", "table", "all", true),
    hint: `${DRAG} It is shopped from all sides.`,
  },
  counter: {
    label: "Counter",
    key: "k",
    icon: "M3 16V9l4-5h10v12zM3 10h14",
    size: [3.75, 1.2],
    make: fixture("K", "counter", null),
    hint: `${DRAG} What stands on a counter is pinned.`,
  },
  pillar: {
    label: "Pillar",
    key: "p",
    icon: "M6 6h8v8H6zM6 6l8 8M14 6l-8 8",
    size: [0.4, 0.4],
    make: obstacle("Pillar"),
    hint: "Click for a pillar, or drag over anything else to walk round.",
  },
  entrance: {
    label: "Entrance",
    key: "e",
    icon: "M10 17V6M6 10l4-4 4 4M3 3h14",
    make: point("entrances"),
    hint: "Click where shoppers come in.",
  },
  exit: {
    label: "Exit",
    key: "x",
    icon: "M10 6v11M6 13l4 4 4-4M3 3h14",
    make: point("exits"),
    hint: "Click where shoppers leave the building.",
  },
  gate: {
    label: "Gate",
    key: "a",
    icon: "M2 11h5M13 11h5M10 17V4M7 7l3-3 3 3",
    make: gate,
    hint: "Drag from a one-way gate in the direction of travel.",
  },
  till: {
    label: "Till",
    key: "l",
    icon: "M3 11h14v6H3zM6 11V4h8v7M8 7h4",
    make: till,
    hint: "Click where shoppers pay, or drag over a till's counter.",
  },
  picture: {
    label: "Move picture",
    key: "i",
    icon: "M3 4h14v12H3zM3 14l5-5 4 4 2-2 3 3",
    hint: "Drag the picture under the floor.",
  },
};
