// Try: moving goods about, with the yardstick's figures for every change.
import { line, pin } from "../plan/shapes.js";
import { ShelfPlan, sameLot } from "../plan/shelves.js";
import { address } from "../ui/api.js";
import { ask, toast } from "../ui/dialogs.js";
import { fill, h, speak } from "../ui/dom.js";
import { Edits } from "../ui/edits.js";
import { lotText, plural } from "../ui/format.js";
import { button, dateField, notice, payoffTiles, segmented, withPanel } from "../ui/parts.js";

const MODES = { swap: "Swap goods", slot: "Swap one slot", grow: "Grow", pin: "Pin" };
const HINTS = {
  swap: "Drag goods on to others, or click one and then the other.",
  slot: "Drag one slot on to another.",
  grow: "Drag from goods over the slots that they should take.",
  pin: "Click goods to pin or free them.",
};

/** Each store's experiment, kept while other screens are visited, for as long as today's layout stays the same. */
const experiments = new Map();
const basisOf = ({ floor, holds, pins }) => JSON.stringify([floor.runs, holds, pins]);

/** Opens Try with a layout to start from. */
export function tryLayout(store, layout, holds) {
  experiments.set(store, { basis: basisOf(layout), value: { holds } });
  location.hash = address(store, "try");
}

export async function tryScreen(api) {
  const layout = await api.get("layout");
  const [bar, figures, changes] = [
    h("div", { class: "toolbar" }),
    h("section", { "aria-label": "Figures" }),
    h("section"),
  ];
  const current = () => structuredClone({ holds: layout.holds, pins: layout.pins });
  const edits = new Edits(current(), onEdit);
  let [mode, held, isFresh, broken] = ["swap", null, false, []];
  const score = api.latestOnly("whatif", showFigures, (error) => fill(figures, notice("bad", error.message)));
  const why = (slot) => layout.pinned[slot] ?? (edits.value.pins.includes(slot) ? "you pinned it" : null);
  const taken = (slot) => (mode === "slot" ? [slot] : plan.stretch(slot));
  const plan = new ShelfPlan(layout, {
    press(slot) {
      isFresh = !held;
      held = slot && (held ?? slot);
      mark(slot);
    },
    drag: mark,
    release(slot) {
      if (held && slot === held && isFresh && mode !== "pin")
        return speak(`Holding ${lotText(edits.value.holds[slot])}`);
      const from = held;
      held = null;
      if (from && slot) ({ swap, slot: swap, grow, pin: togglePin })[mode](from, slot);
      edits.commit();
    },
    describe: (slot) => why(slot) && `pinned: ${why(slot)}`,
  });

  function put(slots, lot) {
    for (const slot of slots) {
      if (lot) edits.value.holds[slot] = lot;
      else delete edits.value.holds[slot];
    }
  }

  /** A pin of the planner's own is a guard. The store's rules may be broken, and are then listed. */
  function isFree(slots) {
    const pinned = slots.find((slot) => edits.value.pins.includes(slot));
    if (pinned) toast(`${lotText(edits.value.holds[pinned])} is pinned. Free it with Pin first.`);
    return !pinned;
  }

  function swap(from, to) {
    const [here, there, { holds }] = [taken(from), taken(to), edits.value];
    const [one, other] = [holds[from], holds[to]];
    const run = plan.runs.get(from);
    if (here.length !== there.length && run.includes(to)) reorder(run, here, there);
    else if (isFree([...here, ...there])) {
      put(here, other);
      put(there, one);
    }
  }

  /** Along one shelf both keep their size, and what stands between them slides. */
  function reorder(run, ...pair) {
    const [first, last] = pair.sort((a, b) => run.indexOf(a[0]) - run.indexOf(b[0]));
    const between = run.slice(run.indexOf(first.at(-1)) + 1, run.indexOf(last[0]));
    const slots = [...first, ...between, ...last];
    const lots = [...last, ...between, ...first].map((slot) => edits.value.holds[slot]);
    if (isFree(slots)) for (const [i, slot] of slots.entries()) put([slot], lots[i]);
  }

  function grow(from, to) {
    const slots = plan.between(from, to);
    if (isFree(slots)) put(slots, edits.value.holds[from]);
  }

  function togglePin(_, slot) {
    const [slots, { pins }] = [plan.stretch(slot), edits.value];
    if (layout.pinned[slot])
      toast(`This slot is always pinned: ${layout.pinned[slot]}. Change that under Goods & costs.`);
    else
      edits.value.pins = pins.includes(slot)
        ? pins.filter((name) => !slots.includes(name))
        : [...new Set([...pins, ...slots])];
  }

  const changed = () => [...plan.slots.keys()].filter((slot) => !sameLot(layout.holds[slot], edits.value.holds[slot]));

  function mark(target) {
    const targets =
      held && target && target !== held ? (mode === "grow" ? plan.between(held, target) : taken(target)) : [];
    const pinned = new Set([...plan.slots.keys()].filter(why).map((slot) => plan.stretch(slot).find(why)));
    plan.mark(
      plan.frames(changed(), "changed"),
      [...pinned].map((slot) => pin(plan.beside(slot))),
      held && plan.frames([...taken(held), ...targets], "chosen"),
      targets.length > 0 && line([plan.centre(held), plan.centre(target)], { class: "path" }),
    );
  }

  function showFigures(answer) {
    broken = answer.broken;
    figures.setAttribute("aria-busy", false);
    fill(
      figures,
      h("h2", {}, "Against today's layout"),
      answer.is_behind &&
        notice(
          "warn",
          "This store has been changed elsewhere. ",
          button("Load it again", api.reload, { class: "link" }),
        ),
      payoffTiles(answer),
      answer.break_even_text && h("p", {}, answer.break_even_text),
      broken.length
        ? [h("h3", {}, plural(broken.length, "broken rule")), broken.map((text) => notice("bad", text))]
        : notice("good", "It keeps every rule."),
    );
    speak([...figures.querySelectorAll("dt, [data-figure], h3")].map((part) => part.textContent).join(". "));
  }

  function adopt() {
    const warning = broken.length > 0 && notice("warn", `It breaks ${plural(broken.length, "rule")}.`);
    return ask("Adopt this layout", [warning, dateField("First day of the new layout")], "Adopt", async ({ on }) => {
      if (!(await api.write("adopt-layout", { version: layout.version, ...edits.value, on }))) return;
      location.hash = address(api.store, "decide");
    });
  }

  function show() {
    const { holds, pins } = edits.value;
    const isSame = !changed().length && sameLot(pins, layout.pins);
    const entry = (slot) =>
      h("li", {}, h("small", {}, slot), `${lotText(layout.holds[slot])} → `, h("strong", {}, lotText(holds[slot])));
    const reset = () => {
      edits.value = current();
      edits.commit();
    };
    plan.draw(holds);
    mark();
    fill(
      bar,
      segmented("Action", MODES, mode, (value) => {
        [mode, held] = [value, null];
        show();
      }),
      h("p", { class: "hint" }, HINTS[mode]),
      edits.buttons(),
    );
    fill(
      changes,
      h(
        "div",
        { class: "row" },
        button("Adopt this layout", adopt, { class: "primary", disabled: isSame }),
        button("Start again", reset, { disabled: isSame }),
      ),
      changed().length > 0 && [h("h3", {}, "What changes"), h("ul", { class: "changes" }, changed().map(entry))],
    );
  }

  function onEdit() {
    experiments.set(api.store, { basis: basisOf(layout), value: edits.value });
    figures.setAttribute("aria-busy", true);
    score({ version: layout.version, ...structuredClone(edits.value) });
    show();
  }

  const kept = experiments.get(api.store);
  if (kept?.basis === basisOf(layout)) Object.assign(edits.value, kept.value);
  fill(figures, notice("", "Walking the store's baskets"));
  edits.commit();
  return {
    element: withPanel(bar, plan.element, h("aside", { class: "panel" }, figures, changes)),
    onKey(event) {
      if (event.key !== "Escape") return edits.onKey(event);
      held = null;
      return mark();
    },
  };
}
