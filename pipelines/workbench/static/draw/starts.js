// The ways to begin a floor: from a file, from a few figures, or from another store.
import { request } from "../ui/api.js";
import { ask, choose, guarded, toast } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { check, field, select } from "../ui/parts.js";
import { thingsOf } from "./things.js";

const PARAMETERS = [
  ["aisles", "Aisles", 6, { min: 1, max: 60 }],
  ["aisle_length", "Aisle length, m", 12, { min: 1, max: 200, step: "any" }],
  ["aisle_width", "Aisle width, m", 2, { min: 0.6, max: 10, step: "any" }],
  ["cross_aisles", "Cross aisles", 0, { min: 0, max: 10 }],
  ["slot_length", "Slot length, m", 1.25, { min: 0.3, max: 20, step: "any" }],
  ["tills", "Tills", 3, { min: 1, max: 60 }],
];

/** `onStart` follows each, with any notes for the planner. */
export function starts(api, editor, limits, onStart) {
  function begin(changes, notes = []) {
    editor.edit(() => Object.assign(editor.value, changes));
    editor.use(changes.backdrop ? "scale" : "select");
    onStart(notes);
  }

  async function send(file, page) {
    toast(`Reading ${file.name}`);
    const { backdrop, sketch, notes } = await api.post("floor/upload", file, { name: file.name, page });
    toast(`${file.name} has been read.`);
    if (sketch) return begin({ things: thingsOf(sketch), illustrative: false }, notes);
    const options = { afresh: "Trace it afresh", under: "Put it under this floor" };
    const way = editor.things.length
      ? await choose("This store has a floor", "Nothing changes until you save.", options)
      : "afresh";
    return way && begin(way === "afresh" ? { backdrop, things: [], illustrative: false } : { backdrop }, notes);
  }

  const upload = guarded((file) => {
    if (!file) return null;
    if (file.size > limits.megabytes * 1e6)
      throw new Error(`${file.name} is larger than ${limits.megabytes} MB. Save it smaller.`);
    if (!/\.pdf$/i.test(file.name)) return send(file, 1);
    const page = field("Page", { name: "page", type: "number", min: 1, value: 1, required: true });
    return ask("Which page has the plan?", page, "Use this page", (values) => send(file, values.page));
  });

  function fromParameters() {
    const numbers = PARAMETERS.map(([name, label, value, more]) =>
      field(label, { name, value, type: "number", required: true, ...more }),
    );
    const entrance = select(
      "Entrance",
      [
        ["left", "Left"],
        ["right", "Right"],
        ["both", "Both"],
      ],
      "left",
      { name: "entrance" },
    );
    const form = [
      h("div", { class: "fields" }, numbers, entrance),
      check("Shelves round the walls", { name: "perimeter", checked: true }),
      check("End displays", { name: "endcaps", checked: true }),
    ];
    return ask("A store with parallel aisles", form, "Make the floor", async (values) => {
      const parameters = Object.fromEntries(PARAMETERS.map(([name]) => [name, Number(values[name])]));
      Object.assign(parameters, {
        entrance: values.entrance,
        perimeter: "perimeter" in values,
        endcaps: "endcaps" in values,
      });
      begin({ things: thingsOf((await api.post("floor/parameters", { parameters })).sketch) });
    });
  }

  async function fromStore() {
    const others = (await request("chain")).stores.filter((row) => row.has_floor && row.store !== api.store);
    if (!others.length) throw new Error("No other store has a floor yet.");
    const options = others.map(({ store, name }) => [store, name ? `${name} (${store})` : `Store ${store}`]);
    const form = [
      select("Store", options, null, { name: "store" }),
      check("With its goods", { name: "goods", checked: true }),
    ];
    return ask("Start from another store", form, "Copy its floor", async ({ store, goods }) => {
      const things = thingsOf((await request("floor/copy", { store })).sketch);
      begin({ things: things.map((thing) => (goods || !thing.holds ? thing : { ...thing, holds: null })) });
    });
  }

  const picker = h("input", { type: "file", accept: ".png,.jpg,.jpeg,.pdf,.dxf", hidden: true });
  picker.addEventListener("change", () => {
    upload(picker.files[0]);
    picker.value = "";
  });
  return { picker, pick: () => picker.click(), upload, fromParameters, fromStore: guarded(fromStore) };
}
