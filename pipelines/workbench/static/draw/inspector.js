// The selection's properties, and what can be done with it.
import { direction, times } from "../plan/geometry.js";
import { h } from "../ui/dom.js";
import { button, check, field, select } from "../ui/parts.js";
import { endsOf, hasOneFace, lengthwise, seatEnds, setEnds, titleOf, turn } from "./things.js";

const TYPES = ["aisle", "wall", "endcap", "chiller", "freezer", "table", "counter", "kiosk"];
const SIDES = [
  ["one", "One"],
  ["both", "Two"],
  ["all", "All round"],
];
const TOWARDS = [
  [0, "Right"],
  [180, "Left"],
  [90, "Back"],
  [270, "Front"],
];

function setSides(things, fixture, sides) {
  setEnds(things, fixture, false);
  const along = lengthwise(fixture);
  const keys = sides === "one" ? { facing: (along + 270) % 360, angle: null } : { facing: sides, angle: along % 360 };
  Object.assign(fixture, keys, fixture.holds ? {} : { slots: null });
}

function rename(things, fixture, name) {
  for (const end of endsOf(things, fixture)) end.name = name + end.name.slice(-2);
  fixture.name = name;
}

function properties(editor, thing) {
  const { things } = editor;
  const apply = (act) => (event) => {
    if (!event.target.reportValidity()) return;
    editor.edit(() => {
      act(event.target.type === "checkbox" ? event.target.checked : event.target.value.trim());
      seatEnds(things, thing);
    });
  };
  const number = (label, key, limits = {}) => {
    const onchange = apply((value) => Object.assign(thing, { [key]: value === "" ? null : Number(value) }));
    return field(label, {
      type: "number",
      step: "any",
      required: true,
      value: thing[key],
      "data-key": key,
      onchange,
      ...limits,
    });
  };
  if (thing.kind === "outline")
    return h("p", { class: "soft" }, "Drag a corner to move it, or a small dot to add one.");
  const name = field("Name", {
    value: thing.name,
    required: thing.kind === "fixtures",
    pattern: ".*\\S.*",
    "data-key": "name",
    onchange: apply((value) => rename(things, thing, value)),
  });
  if (thing.kind === "obstacles") return name;
  const place = [number("x, m", "x"), number("y, m", "y")];
  const optional = { required: false, min: 0.1 };
  if (thing.kind === "gates") {
    const more = [
      number("Facing, °", "facing"),
      number("Width, m", "length", { ...optional, placeholder: "whole way" }),
    ];
    return h("div", { class: "fields" }, name, place, more);
  }
  if (thing.kind !== "fixtures")
    return h("div", { class: "fields" }, name, place, number("Share", "share", { min: 0 }));
  const types = [...new Set([...TYPES, thing.type])].map((type) => [type, type]);
  const angle = (lengthwise(thing) + 360) % 360;
  return [
    h(
      "div",
      { class: "fields" },
      name,
      select("Type", types, thing.type, {
        "data-key": "type",
        onchange: apply((type) => Object.assign(thing, { type })),
      }),
      select("Faces", SIDES, hasOneFace(thing) ? "one" : thing.facing, {
        "data-key": "faces",
        onchange: apply((sides) => setSides(things, thing, sides)),
      }),
      number("Length, m", "length", { min: 0.1, max: 600 }),
      number("Depth, m", "depth", { min: 0.1, max: 600 }),
      number("Height, m", "height", { ...optional, max: 20, placeholder: "usual" }),
      place,
      field("Angle, °", {
        type: "number",
        step: "any",
        required: true,
        value: angle,
        "data-key": "angle",
        onchange: apply((to) => turn([thing], to - angle)),
      }),
      number("Slots", "slots", { required: false, min: 1, max: 2000, step: 1, placeholder: "auto" }),
    ),
    thing.facing === "both" &&
      check("End displays", {
        checked: endsOf(things, thing).length > 0,
        onchange: apply((on) => setEnds(things, thing, on)),
      }),
  ];
}

function repeater(editor) {
  const { options } = editor;
  const keep = (key) => ({
    "data-key": key,
    oninput: ({ target }) => target.checkValidity() && Object.assign(options, { [key]: Number(target.value) }),
  });
  const number = (label, key, limits) =>
    field(label, { type: "number", required: true, value: options[key], ...limits, ...keep(key) });
  return [
    h("h3", {}, "Repeat in a row"),
    h(
      "div",
      { class: "fields" },
      number("Copies", "copies", { min: 1, max: 60 }),
      number("Every, m", "spacing", { min: 0.1, step: "any" }),
      select("Towards", TOWARDS, options.towards, keep("towards")),
    ),
    h(
      "div",
      { class: "row" },
      button("Repeat", () => editor.repeat(options.copies, times(direction(options.towards), options.spacing))),
      button("Point at the last", () => editor.use("repeat"), { "aria-pressed": editor.tool === "repeat" }),
    ),
  ];
}

export function inspector(editor) {
  const { selected } = editor;
  if (!selected.length) return null;
  return h(
    "section",
    { "aria-label": "Selection" },
    h("h2", {}, selected.length > 1 ? `${selected.length} things` : titleOf(selected[0])),
    selected.length === 1 && properties(editor, selected[0]),
    h(
      "div",
      { class: "row" },
      button("Turn 90°", () => editor.turn(90), { title: "R. Shift+R turns 15°" }),
      button("Flip", () => editor.turn(180)),
      button("Copy", () => editor.repeat(1, [1, -1]), { title: "Ctrl+D" }),
      button("Delete", () => editor.remove()),
    ),
    selected.some(({ kind }) => kind !== "outline") && repeater(editor),
  );
}
