// The parts round the drawing: its tools, checks, ways to start, options and keys.
import { h, s } from "../ui/dom.js";
import { count, plural } from "../ui/format.js";
import { button, check, notice } from "../ui/parts.js";
import { TOOLS } from "./tools.js";

const KEYS = [
  ["Arrows", "Move the selection or the crosshair; a metre with Shift"],
  ["Enter", "Click at the crosshair; twice for a rectangle"],
  ["N, J", "Select the next thing; join it to the selection"],
  ["R", "Turn 90°; 15° with Shift"],
  ["Alt", "Hold to drag without snapping"],
  ["+ − 0", "Zoom and fit. Pan with Ctrl+arrows, the right button or two fingers"],
];

export function toolButtons(editor) {
  return Object.entries(TOOLS).map(([name, { label, key, icon }]) => {
    const disabled = name === "picture" && !editor.value.backdrop;
    return h(
      "button",
      {
        "aria-pressed": name === editor.tool,
        "data-key": name,
        title: `${label} (${key.toUpperCase()})`,
        disabled,
        onclick: () => editor.use(name),
      },
      s("svg", { viewBox: "0 0 20 20", "aria-hidden": true }, s("path", { d: icon })),
      label,
    );
  });
}

/** `onShow` gets the point of a fault that was clicked. */
export function checkList({ faults, slots, area }, onShow) {
  const fault = ({ cause, remedy, at }) =>
    h(
      "li",
      {},
      h("button", { onclick: () => at && onShow(at) }, h("strong", {}, cause), remedy && h("span", {}, remedy)),
    );
  if (faults.length)
    return [h("h2", {}, `${plural(faults.length, "thing")} to do`), h("ol", { class: "faults" }, faults.map(fault))];
  const summary = `${plural(slots.length, "slot")} on ${count(area ?? 0)} m², all within reach.`;
  return [h("h2", {}, "Checks"), slots.length ? notice("good", summary) : notice("", "Checking the floor")];
}

export const startButtons = (start, limits, isFirst) => [
  h(
    "div",
    { class: "row" },
    button("A plan file", start.pick, { class: isFirst && "primary" }),
    button("Parameters", start.fromParameters),
    button("Another store", start.fromStore),
  ),
  h("p", { class: "soft" }, `PNG, JPEG, PDF or DXF, up to ${limits.megabytes} MB and ${limits.megapixels} megapixels.`),
];

export function optionList(editor) {
  const set = (changes) => editor.edit(() => Object.assign(editor.value, changes));
  const option = (label, key) =>
    check(label, {
      checked: editor.options[key],
      onchange: ({ target }) => {
        editor.options[key] = target.checked;
        editor.show();
      },
    });
  return [
    h("h2", {}, "Options"),
    option("Snap to edges", "snap"),
    option("New gondolas have ends", "ends"),
    option("Show walkways", "walkways"),
    check("This floor is only illustrative", {
      checked: editor.value.illustrative,
      onchange: ({ target }) => set({ illustrative: target.checked }),
    }),
    editor.value.backdrop && button("Remove the picture", () => set({ backdrop: null })),
  ];
}

export const keyList = () =>
  h(
    "section",
    {},
    h(
      "details",
      {},
      h("summary", {}, "Keys"),
      h(
        "dl",
        { class: "keys" },
        KEYS.map(([keys, what]) => [h("dt", {}, keys), h("dd", {}, what)]),
      ),
    ),
  );
