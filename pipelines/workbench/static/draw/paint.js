// Drawing the floor that is being edited.
import { add, box, direction, distance, middle, minus, times } from "../plan/geometry.js";
import { circle, door, fittedText, line, marker, polygon, svgPoint, text, UNITS } from "../plan/shapes.js";
import { fill, s } from "../ui/dom.js";
import { handlesOf } from "./gestures.js";
import { cornersOf, hasOneFace, lengthwise } from "./things.js";

export const LAYERS = ["ground", "picture", "walks", "things", "faults", "gesture"];
const STYLED_TYPES = ["chiller", "freezer", "table", "counter", "endcap", "wall"];

function fixtureShape(fixture) {
  const [corners, centre] = [cornersOf(fixture), [fixture.x, fixture.y]];
  const [a, b, c, d] = corners;
  const isLong = fixture.length >= fixture.depth;
  const long = isLong
    ? [
        [a, b],
        [c, d],
      ]
    : [
        [b, c],
        [d, a],
      ];
  const faces = hasOneFace(fixture) ? [[a, b]] : fixture.facing === "all" ? [[...corners, a]] : long;
  const type = STYLED_TYPES.find((name) => fixture.type.includes(name)) ?? "aisle";
  const label = ["aisle", "wall", "endcap"].includes(fixture.type) ? fixture.name : `${fixture.name} ${fixture.type}`;
  const sizes = [fixture.length, fixture.depth].sort((x, y) => y - x);
  return s(
    "g",
    { class: `fixture ${type}`, "data-name": fixture.name },
    polygon(corners),
    faces.map((ends) => line(ends, { class: "face" })),
    fittedText(centre, label, ...sizes, lengthwise(fixture) + (isLong ? 0 : 90)),
  );
}

function gateShape({ x, y, facing, length }) {
  const [at, ahead, aside] = [[x, y], direction(facing), direction(facing + 90)];
  const [tip, half] = [add(at, times(ahead, 0.8)), times(aside, (length ?? 2) / 2)];
  const barbs = [150, -150].map((turn) => add(tip, times(direction(facing + turn), 0.35)));
  return [
    line([minus(at, half), add(at, half)], { class: "gate" }),
    line([at, tip, barbs[0], tip, barbs[1]], { class: "face" }),
  ];
}

function shapeOf(thing) {
  if (thing.kind === "fixtures") return fixtureShape(thing);
  if (thing.kind === "gates") return gateShape(thing);
  if (thing.outline) return polygon(thing.outline, { class: thing.kind === "outline" ? "walls" : "obstacle" });
  return door(thing.kind, [thing.x, thing.y]);
}

function paintPicture(layer, backdrop) {
  if (!backdrop) return fill(layer);
  const image = layer.firstChild ?? layer.appendChild(s("image", { preserveAspectRatio: "none" }));
  const [x, y] = svgPoint([backdrop.x, backdrop.y]);
  const wanted = {
    href: `pictures/${backdrop.picture}`,
    x,
    y,
    width: backdrop.width * UNITS,
    height: backdrop.height * UNITS,
  };
  for (const [name, value] of Object.entries(wanted)) {
    if (image.getAttribute(name) !== String(value)) image.setAttribute(name, value);
  }
}

function gestureShapes(editor, pixel) {
  const { band, path, guides, cursor, pointer } = editor.preview;
  const frame = (corners) =>
    corners.length > 1 ? polygon(corners, { class: "chosen" }) : circle(corners[0], 0.6, { class: "chosen" });
  const cross = (at, reach, kind, axes = [0, 1]) =>
    axes.map((i) =>
      line(
        [-reach, reach].map((gap) => add(at, i ? [gap, 0] : [0, gap])),
        { class: kind },
      ),
    );
  const size = band && minus(band[1], band[0]).map((side) => Math.abs(side).toFixed(2));
  return [
    editor.moving.map((thing) =>
      thing.kind === "outline" ? polygon(thing.outline, { class: "cursor" }) : frame(cornersOf(thing)),
    ),
    handlesOf(editor).map(({ at, isNew }) => circle(at, (isNew ? 3 : 4.5) * pixel, { class: "handle" })),
    guides &&
      cross(
        guides.map((value) => value ?? 0),
        1000,
        "guide",
        [0, 1].filter((i) => guides[i] !== null),
      ),
    band && polygon(box(...band), { class: "band" }),
    band &&
      editor.tool !== "select" &&
      distance(...band) > 0 &&
      text(middle(band), [`${size[0]} × ${size[1]} m`], 13 * pixel, 0, { class: "halo" }),
    path && [
      line([...path, pointer ?? path[0]], { class: "path" }),
      path.map((at) => circle(at, 4 * pixel, { class: "handle" })),
    ],
    cursor && cross(cursor, 12 * pixel, "path"),
  ];
}

export function paint(editor, view) {
  const { layers, scale } = view;
  const { faults, walkways, slots } = editor.review;
  const outline = editor.things.find(({ kind }) => kind === "outline");
  const fault = ({ at, shape }, i) =>
    at && [shape.length > 2 && polygon(shape, { class: "fault" }), marker(at, i + 1, 10 * scale, "bad")];
  view.svg.dataset.tool = editor.tool;
  view.svg.classList.toggle("tracing", Boolean(editor.value.backdrop));
  paintPicture(layers.picture, editor.value.backdrop);
  fill(layers.ground, outline && polygon(outline.outline, { class: "outline" }));
  fill(layers.walks, editor.options.walkways && walkways.map((ends) => line(ends, { class: "walkway" })));
  fill(
    layers.things,
    editor.things.map(shapeOf),
    slots.map(({ corners }) => polygon(corners, { class: "division" })),
  );
  fill(layers.faults, faults.map(fault));
  fill(layers.gesture, gestureShapes(editor, scale));
}
