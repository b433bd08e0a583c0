// Decide: stepping through the recommendation on the plan, and adopting it.
import { middle } from "../plan/geometry.js";
import { arrow, marker } from "../plan/shapes.js";
import { ShelfPlan, sameLot } from "../plan/shelves.js";
import { address } from "../ui/api.js";
import { ask, toast } from "../ui/dialogs.js";
import { fill, h, speak } from "../ui/dom.js";
import { change, count, day, plural } from "../ui/format.js";
import {
  badge,
  button,
  check,
  dateField,
  emptyState,
  notice,
  payoffTiles,
  segmented,
  select,
  tile,
  withPanel,
} from "../ui/parts.js";
import { historySection } from "./history.js";
import { runSection } from "./run.js";
import { tryLayout } from "./try.js";

const LINKS = { pack: "Print the pack", workbook: "Pack as xlsx", report: "Full report" };

function summary(proposal, actions) {
  if (!proposal)
    return h(
      "section",
      {},
      h("h2", {}, "No recommendation yet"),
      h("p", { class: "soft" }, "A run finds the few moves that pay."),
    );
  const link = ([key, text]) => proposal.links[key] && h("a", { href: proposal.links[key], target: "_blank" }, text);
  const basis = `From ${count(proposal.baskets)} baskets${proposal.last_day ? ` to ${day(proposal.last_day)}` : ""}.`;
  return h(
    "section",
    { "aria-label": "Recommendation" },
    h("div", { class: "heading" }, h("h2", {}, "Recommendation"), badge(proposal.verdict ?? proposal.state)),
    h("p", {}, proposal.reason),
    proposal.payoff?.slots > 0 && payoffTiles(proposal.payoff),
    !proposal.payoff &&
      h(
        "dl",
        { class: "tiles" },
        proposal.gains
          .slice(0, 2)
          .map((gain) => tile(gain.label, change(gain.change), `${change(gain.low)} to ${change(gain.high)}`)),
      ),
    proposal.warnings.length > 0 &&
      h(
        "details",
        { open: proposal.warnings.length < 3 },
        h("summary", {}, plural(proposal.warnings.length, "warning")),
        proposal.warnings.map((text) => notice("warn", text)),
      ),
    proposal.broken?.length > 0 &&
      h(
        "details",
        {},
        h("summary", {}, `It now breaks ${plural(proposal.broken.length, "rule")}`),
        proposal.broken.map((text) => notice("bad", text)),
      ),
    actions,
    h("p", { class: "links" }, Object.entries(LINKS).map(link)),
    h("p", { class: "soft" }, basis),
  );
}

export async function decideScreen(api, about) {
  const [decision, layout] = await Promise.all([
    api.get("decision"),
    about.has_floor && api.get("layout").catch((error) => error),
  ]);
  const { proposal, version } = decision;
  const plan = layout?.floor && new ShelfPlan(layout);
  const steps = (plan && proposal?.steps) || [];
  const done = proposal?.adopted_steps ?? 0;
  const [bar, list, run] = [h("div", { class: "toolbar" }), h("ol", { class: "steps" }), runSection(api, decision)];
  let [at, side] = [0, "after"];

  function go(number) {
    at = Math.max(0, Math.min(steps.length, number));
    show();
    list.querySelector(".open")?.scrollIntoView({ block: "nearest" });
    speak(at ? `Step ${at}: ${steps[at - 1].title}` : "All steps");
  }

  function adopt() {
    const counts = steps
      .map((_, i) => [i + 1, i + 1 === steps.length ? `All ${plural(steps.length, "step")}` : `Up to step ${i + 1}`])
      .slice(done);
    const form = [
      proposal.verdict !== "change" && notice("warn", "The advice is not to make this change."),
      proposal.broken?.length > 0 &&
        notice("warn", `As the store is now, it breaks ${plural(proposal.broken.length, "rule")}.`),
      steps.length > 1 && select("What was done", counts, at > done ? at : steps.length, { name: "steps" }),
      dateField("First day of the new layout", decision.today),
    ];
    return ask("Adopt the recommendation", form, "Adopt", async (values) => {
      const body = {
        version,
        proposal: proposal.id,
        on: values.on,
        steps: values.steps < steps.length ? Number(values.steps) : null,
      };
      if (!(await api.write("adopt", body))) return;
      toast("Adopted. The next run measures against this layout.");
      api.reload();
    });
  }

  function turnDown({ title, goods }) {
    const form = [
      h("p", {}, "These goods are pinned where they stand, in this store only. Free them again under Goods & costs."),
      goods.map((name, i) => check(name, { name: i, checked: true })),
    ];
    return ask(`Turn down: ${title}`, form, "Pin and run again", async (values) => {
      const chosen = goods.filter((_, i) => i in values);
      if (!chosen.length) throw new Error("Choose at least one.");
      if (await api.write("turn-down", { version, proposal: proposal.id, goods: chosen })) await run.start();
    });
  }

  function entry(step, i) {
    const { gain, cost, payback } = step.text;
    const figures = gain ? `${gain} a year · costs ${cost} · ${payback}` : `${change(step.change, 2)} margin`;
    const isOpen = at === i + 1;
    const head = h(
      "button",
      { "aria-pressed": isOpen, "data-key": `step ${i}`, onclick: () => go(isOpen ? 0 : i + 1) },
      h("b", {}, i < done ? "✓" : String(i + 1)),
      h("span", {}, h("strong", {}, step.title), h("small", {}, i < done ? `Adopted · ${figures}` : figures)),
    );
    const actions = h(
      "div",
      { class: "row" },
      i >= done && button("Turn down", () => turnDown(step)),
      button("Try from here", () => tryLayout(api.store, layout, step.holds)),
    );
    return h("li", { class: isOpen && "open" }, head, isOpen && h("div", {}, h("p", {}, step.why), actions));
  }

  /** From where a step's goods leave to where they arrive. Those that go between the same two shelves share one. */
  function arrows({ goods, slots, holds }, before) {
    const only = (name, one, other) =>
      slots.filter((slot) => one[slot]?.includes(name) && !other[slot]?.includes(name));
    const ways = new Map();
    for (const name of goods) {
      const [from, to] = [only(name, before, holds), only(name, holds, before)];
      if (!from.length || !to.length) continue;
      const shelves = [from, to].map(([slot]) => plan.runs.get(slot)[0]);
      const key = JSON.stringify(shelves[0] === shelves[1] ? name : shelves);
      const [left, reached] = ways.get(key) ?? [[], []];
      ways.set(key, [
        [...left, ...from],
        [...reached, ...to],
      ]);
    }
    return [...ways.values()].map((ends) => arrow(...ends.map((own) => middle(own.map((slot) => plan.beside(slot))))));
  }

  function show() {
    if (!steps.length) {
      fill(bar, h("p", { class: "hint" }, "The layout as it stands today."));
      return plan?.draw(layout.holds);
    }
    const [before, after] = at
      ? [steps[at - 2]?.holds ?? proposal.start, steps[at - 1].holds]
      : [proposal.start, steps.at(-1).holds];
    const moved = [...plan.slots.keys()].filter((slot) => !sameLot(before[slot], after[slot]));
    plan.draw(side === "after" ? after : before, (slot) => ({ tone: moved.includes(slot) ? "" : "dim" }));
    plan.mark(
      plan.frames(moved, "changed"),
      at
        ? arrows(steps[at - 1], before)
        : steps.map(({ slots }, i) => slots.length > 0 && marker(plan.beside(slots[0]), i + 1, 0.42, "")),
    );
    fill(list, steps.map(entry));
    return fill(
      bar,
      h(
        "div",
        { class: "segmented" },
        button("‹", () => go(at - 1), { "aria-label": "Previous step", "aria-disabled": !at }),
        button("›", () => go(at + 1), { "aria-label": "Next step", "aria-disabled": at === steps.length }),
      ),
      h(
        "p",
        { class: "hint strong" },
        at ? `Step ${at} of ${steps.length}: ${steps[at - 1].title}` : `All ${plural(steps.length, "step")}`,
      ),
      segmented("Layout shown", { before: "Before", after: "After" }, side, (value) => {
        side = value;
        show();
      }),
    );
  }

  show();
  const canAdopt = steps.length
    ? done < steps.length
    : proposal?.verdict === "change" && !proposal.payoff && !proposal.is_adopted;
  const actions = canAdopt
    ? button("Adopt", adopt, { class: proposal.verdict === "change" && "primary" })
    : proposal?.is_adopted && notice("good", "This recommendation has been adopted.");
  const sections = [
    summary(proposal, actions),
    steps.length > 0 && h("section", {}, h("h2", {}, "Steps, best payback first"), list),
    historySection(api, decision),
  ];
  const draw = h("a", { class: "button", href: address(api.store, "draw") }, "Draw the floor");
  const stage =
    plan?.element ??
    emptyState(
      layout ? "The floor cannot be shown" : "This store has no floor with slots",
      layout?.message ?? "Draw one to see its layout here.",
      draw,
    );
  return { element: withPanel(plan && bar, stage, h("aside", { class: "panel" }, run.element, sections)) };
}
