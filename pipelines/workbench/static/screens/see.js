// See: heat maps of the current layout, and what sells with what.
import { line, marker } from "../plan/shapes.js";
import { ShelfPlan } from "../plan/shelves.js";
import { fill, h } from "../ui/dom.js";
import { compact, count } from "../ui/format.js";
import { button, check, notice, segmented, swatch, withPanel } from "../ui/parts.js";
import { goodsList } from "./goods-list.js";

const SHADES = ["#fff7e0", "#fee0a0", "#fdb455", "#c8510a", "#7a2d06"];
const RATINGS = {
  A: "very strongly",
  E: "strongly",
  I: "clearly",
  O: "somewhat",
  X: "keep apart",
  XX: "never together",
};

function mapsOf({ priced, currency }) {
  const unit = priced
    ? ` a year${currency ? `, in ${currency}` : ""}`
    : ", counted in till lines since the log has no amounts or dates";
  return {
    traffic: { label: "Traffic", about: "Times passed for each 100 trips. Wider walkways are busier.", text: count },
    reach: {
      label: "Reach",
      about: "The share of other shoppers who pass these goods.",
      text: (v) => `${Math.round(v * 100)}%`,
    },
    sales_per_metre: { label: "Sales per metre", about: `Sales for each metre of shelf${unit}.`, text: compact },
    margin_per_metre: { label: "Margin per metre", about: `Margin for each metre of shelf${unit}.`, text: compact },
  };
}

export async function seeScreen(api) {
  const [layout, heat] = await Promise.all([api.get("layout"), api.get("heat")]);
  const [bar, top, maps] = [h("div", { class: "toolbar" }), h("div"), mapsOf(heat)];
  const slotsOf = (name) => Object.keys(layout.holds).filter((slot) => layout.holds[slot].includes(name));
  let [key, chosen, showFigures] = ["traffic", null, false];
  const goods = goodsList(
    layout.goods.filter(({ name }) => slotsOf(name).length),
    ({ name }) => pick(name),
  );
  const plan = new ShelfPlan(layout, {
    press: (slot) => {
      if (slot) pick(layout.holds[slot]?.[0]);
    },
    describe: (slot) => slot in heat.maps[key] && `${maps[key].label} ${maps[key].text(heat.maps[key][slot])}`,
  });

  function pick(name) {
    chosen = name === chosen ? null : name;
    show();
  }

  function showHeat() {
    const [values, { label, about, text }] = [heat.maps[key], maps[key]];
    const sorted = Object.values(values).sort((a, b) => a - b);
    const cuts = SHADES.map((_, i) => sorted[Math.floor((i * sorted.length) / SHADES.length)]);
    const shade = (slot) => cuts.findLastIndex((cut) => values[slot] >= cut);
    plan.draw(layout.holds, (slot) =>
      slot in values
        ? {
            fill: SHADES[shade(slot)],
            tone: shade(slot) > 2 ? "dark" : "",
            ...(showFigures && { label: text(values[slot]) }),
          }
        : {},
    );
    plan.mark();
    const step = (cut, i) => h("li", {}, swatch(SHADES[i]), `${text(cut)}+`);
    fill(
      top,
      h("h2", {}, label),
      h("p", { class: "soft" }, about),
      h("ul", { class: "legend" }, cuts.map(step)),
      h("p", { class: "soft" }, "Select goods to see what sells with them."),
    );
  }

  function showPartners() {
    const rated = heat.ratings.filter(({ a, b, rating }) => rating in RATINGS && (a === chosen || b === chosen));
    const order = Object.keys(RATINGS);
    const partners = rated
      .map((pair) => ({ ...pair, name: pair.a === chosen ? pair.b : pair.a }))
      .sort((a, b) => order.indexOf(a.rating) - order.indexOf(b.rating));
    const [friends, foes] = [false, true].map((isApart) =>
      partners.filter(({ rating }) => rating.startsWith("X") === isApart),
    );
    const isLit = (slot) =>
      layout.holds[slot]?.some((name) => name === chosen || friends.some((friend) => friend.name === name));
    const [home] = slotsOf(chosen).map((slot) => plan.centre(slot));
    const placed = friends.map(({ name }) => slotsOf(name)[0]);
    plan.draw(layout.holds, (slot) => ({ tone: isLit(slot) ? "lit" : "dim" }));
    plan.mark(
      plan.frames(slotsOf(chosen), "chosen"),
      placed.map((slot) => slot && line([home, plan.centre(slot)], { class: "link" })),
      placed.map((slot, i) => slot && marker(plan.beside(slot), i + 1, 0.36, "")),
    );
    const entry = ({ name, rating, reason }) =>
      h("li", {}, h("strong", {}, name), ` ${RATINGS[rating]}`, h("small", {}, reason));
    fill(
      top,
      h(
        "div",
        { class: "heading" },
        h("h2", {}, `What sells with ${chosen}`),
        button("Back to the map", () => pick(null), { class: "link" }),
      ),
      friends.length
        ? h("ol", { class: "partners" }, friends.map(entry))
        : notice("", "Nothing is bought with it often enough to be rated."),
      foes.length > 0 && h("p", { class: "soft" }, `Kept apart from ${foes.map(({ name }) => name).join(", ")}.`),
    );
  }

  function show() {
    const busiest = Math.max(1, ...heat.walkways.map(({ traffic }) => traffic));
    const walkway = ({ line: ends, traffic }) =>
      line(ends, { class: "traffic", "stroke-width": 4 + (70 * traffic) / busiest });
    const mean = (name) => slotsOf(name).reduce((sum, slot) => sum + heat.maps[key][slot], 0) / slotsOf(name).length;
    fill(plan.view.layers.walks, key === "traffic" && !chosen && heat.walkways.map(walkway));
    fill(
      bar,
      segmented(
        "Heat map",
        Object.fromEntries(Object.entries(maps).map(([name, { label }]) => [name, label])),
        chosen ? null : key,
        (value) => {
          [key, chosen] = [value, null];
          show();
        },
      ),
      check("Figures on the shelves", {
        checked: showFigures,
        onchange: ({ target }) => {
          showFigures = target.checked;
          show();
        },
      }),
    );
    (chosen ? showPartners : showHeat)();
    goods.show({ chosen: { name: chosen }, note: ({ name }) => maps[key].text(mean(name)) });
  }

  show();
  const panel = h("aside", { class: "panel listing" }, h("div", { class: "fixed" }, top, goods.search), goods.list);
  return { element: withPanel(bar, plan.element, panel), onKey: (event) => event.key === "Escape" && pick(null) };
}
