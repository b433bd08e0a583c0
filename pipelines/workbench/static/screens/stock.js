// Stock: painting goods on to slots.
import { ShelfPlan } from "../plan/shelves.js";
import { address } from "../ui/api.js";
import { ask, guarded, toast } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { Edits } from "../ui/edits.js";
import { plural } from "../ui/format.js";
import { check, dateField, notice, saveButton, segmented, withPanel } from "../ui/parts.js";
import { goodsList } from "./goods-list.js";

const MODES = { paint: "Paint", share: "Share a slot", clear: "Clear" };

export async function stockScreen(api) {
  const layout = await api.get("layout");
  const [bar, progress] = [h("div", { class: "toolbar" }), h("div")];
  const edits = new Edits(layout.holds, show);
  const wanted = layout.goods.filter((goods) => goods.baskets > 0);
  let [mode, brush, stroke, painted, onlyUnplaced] = ["paint", null, null, null, false];
  let painting = Promise.resolve();
  const goods = goodsList(
    layout.goods,
    (item) => {
      [brush, mode] = [item, mode === "clear" ? "paint" : mode];
      show();
    },
    true,
  );
  const plan = new ShelfPlan(layout, {
    press(slot, event) {
      if (!slot) return false;
      if (!brush && mode !== "clear") toast("Choose goods from the list first.");
      // Shift paints on from the last slot, which is how the keyboard paints a stretch.
      else stroke = event.shiftKey && painted ? [painted, ...plan.between(painted, slot)] : [slot];
      return true;
    },
    drag(slot) {
      if (!stroke || !slot) return;
      stroke = [...new Set([...stroke, ...plan.between(stroke.at(-1), slot)])];
      plan.mark(plan.frames(stroke, "chosen"));
    },
    release() {
      const [slots, how, what] = [stroke, mode, brush];
      [stroke, painted] = [null, slots?.at(-1)];
      plan.mark();
      if (slots) painting = painting.then(() => apply(slots, how, what)).catch((error) => toast(error.message, true));
    },
    key: (slot, event) => slot && ["Delete", "Backspace"].includes(event.key) && apply([slot], "clear"),
  });

  function slotCounts(without = []) {
    const counts = new Map();
    for (const [slot, lot] of Object.entries(edits.value)) {
      for (const name of without.includes(slot) ? [] : lot) counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    return counts;
  }

  /** A category gives the slots to those of its goods that stand nowhere else. */
  async function lotsFor(slots, { name, members }) {
    if (!members) return Object.fromEntries(slots.map((slot) => [slot, [name]]));
    const [names, elsewhere] = [members.map((item) => item.name), slotCounts(slots)];
    const unplaced = names.filter((member) => !elsewhere.has(member));
    return (await api.post("layout/spread", { goods: unplaced.length ? unplaced : names, slots })).holds;
  }

  async function apply(slots, how, what) {
    const lots = how === "clear" ? {} : await lotsFor(slots, what);
    for (const slot of slots) {
      if (how === "clear") delete edits.value[slot];
      else edits.value[slot] = [...new Set([...(how === "share" ? (edits.value[slot] ?? []) : []), ...lots[slot]])];
    }
    edits.commit();
  }

  function adoptInstead(body) {
    const text = h(
      "p",
      {},
      "This store has an adopted layout, so the change goes into its history, where it can be undone.",
    );
    return ask("When did the shelves change?", [text, dateField("First day of this layout")], "Record it", ({ on }) =>
      api.write("adopt-layout", { ...body, pins: layout.pins, on }),
    );
  }

  const save = guarded(async () => {
    await painting;
    if (!edits.isDirty) return;
    const [body, markSaved] = [{ version: layout.version, holds: edits.value }, edits.saving()];
    const latest = async () => (await api.get("layout")).version;
    const saved = await (layout.is_adopted ? adoptInstead(body) : api.write("layout", body, latest));
    if (!saved) return;
    markSaved();
    toast("The layout is saved.");
    layout.version = saved.version;
    show();
  });

  function show() {
    const counts = slotCounts();
    const left = wanted.filter(({ name }) => !counts.has(name)).length;
    const note = ({ name, members, baskets }) => {
      if (members) return members.some((item) => !counts.has(item.name)) ? "paint all" : "";
      return counts.has(name) ? `✓ ${plural(counts.get(name), "slot")}` : baskets ? "unplaced" : "no sales";
    };
    const hint =
      mode === "clear"
        ? "Drag over slots to empty them."
        : brush
          ? `Drag over slots to fill them with ${brush.name}.`
          : "Choose goods or a whole category, then drag over slots.";
    plan.draw(edits.value, (slot) => ({
      tone: mode !== "clear" && edits.value[slot]?.some((name) => name === brush?.name) ? "lit" : "",
    }));
    goods.show({
      chosen: brush,
      note,
      keep: ({ name, baskets }) => !onlyUnplaced || (baskets > 0 && !counts.has(name)),
    });
    fill(
      bar,
      segmented("Brush", MODES, mode, (value) => {
        mode = value;
        show();
      }),
      h("p", { class: "hint" }, hint),
      edits.buttons(),
      saveButton(edits.isDirty, save),
    );
    fill(
      progress,
      h("h2", {}, left ? `${left} of ${wanted.length} goods unplaced` : `All ${wanted.length} goods are placed`),
      h("progress", { value: wanted.length - left, max: wanted.length, "aria-label": "Goods placed" }),
      h(
        "p",
        { class: "soft" },
        `${plural(plan.slots.size - Object.keys(edits.value).length, "slot")} empty, of ${plan.slots.size}.`,
      ),
    );
  }

  const filter = check("Only unplaced", {
    onchange: ({ target }) => {
      onlyUnplaced = target.checked;
      show();
    },
  });
  const draft =
    layout.has_draft &&
    notice(
      "warn",
      "This is the last finished floor. ",
      h("a", { href: address(api.store, "draw") }, "A draft is waiting."),
    );
  const top = h(
    "div",
    { class: "fixed" },
    draft,
    layout.notes.map((text) => notice("", text)),
    progress,
    goods.search,
    filter,
  );
  show();
  return {
    element: withPanel(bar, plan.element, h("aside", { class: "panel listing" }, top, goods.list)),
    isDirty: () => edits.isDirty,
    onKey: (event) => edits.onKey(event, save),
  };
}
