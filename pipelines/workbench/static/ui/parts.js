// Pieces that several screens share.
import { h, s } from "./dom.js";
import { change, plural, today } from "./format.js";

const OUTCOMES = {
  change: ["▲", "Change", "good"],
  keep: ["●", "Keep", ""],
  not_enough_data: ["?", "Not enough data", "warn"],
  no_plan: ["○", "No floor", "warn"],
  too_few_baskets: ["?", "Too few baskets", "warn"],
  stale: ["!", "Stale data", "warn"],
  no_amounts: ["?", "No amounts", "warn"],
  failed: ["✕", "Failed", "bad"],
  pending: ["○", "Not run yet", ""],
};

export function badge(outcome) {
  const [sign, text, tone] = OUTCOMES[outcome] ?? ["○", outcome, ""];
  return h("span", { class: `badge ${tone}` }, h("span", { "aria-hidden": true }, sign), text);
}

export const button = (label, onclick, more = {}) =>
  h("button", { type: "button", onclick, "data-key": label, ...more }, label);

export const saveButton = (isDirty, save, label = "Save") =>
  button(isDirty ? label : "Saved", save, { class: "primary last", "aria-disabled": !isDirty, "data-key": "save" });

export const field = (label, attributes) =>
  h("label", { class: "field" }, h("span", {}, label), h("input", attributes));

export const dateField = (label, value = today(), min = null) =>
  field(label, { type: "date", name: "on", value, min, required: true });

export const check = (label, attributes) =>
  h("label", { class: "check" }, h("input", { type: "checkbox", "data-key": label, ...attributes }), label);

/** `options` are pairs of a value and its text. */
export function select(label, options, chosen, attributes) {
  const option = ([value, text]) => h("option", { value, selected: String(value) === String(chosen) }, text);
  return h("label", { class: "field" }, h("span", {}, label), h("select", attributes, options.map(option)));
}

export const notice = (tone, ...content) => h("div", { class: `notice ${tone}` }, content);

export const emptyState = (title, text, ...actions) =>
  h("section", { class: "empty" }, h("h2", {}, title), h("p", {}, text), h("div", { class: "row" }, actions));

export const tile = (label, value, note = "") =>
  h(
    "div",
    { class: "tile" },
    h("dt", {}, label),
    h("dd", { "data-figure": label }, value),
    note && h("dd", { class: "note" }, note),
  );

export const swatch = (colour) =>
  s(
    "svg",
    { class: "swatch", viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": true },
    s("rect", { width: 1, height: 1, fill: colour }),
  );

/** Buttons of which one is pressed. `options` maps each value to its text. */
export function segmented(label, options, chosen, onChoose) {
  const option = ([value, text]) => button(text, () => onChoose(value), { "aria-pressed": value === chosen });
  return h("div", { class: "segmented", role: "group", "aria-label": label }, Object.entries(options).map(option));
}

export function payoffTiles(payoff) {
  const { gain, cost, payback } = payoff.text;
  const moves = payoff.slots > 0;
  return h(
    "dl",
    { class: "tiles" },
    tile("Margin", change(payoff.change, 2), moves && `${change(payoff.low, 2)} to ${change(payoff.high, 2)}`),
    gain && tile("Gain a year", gain, "modelled"),
    cost && tile("Cost", cost, plural(payoff.slots, "slot")),
    payback && tile("Payback", moves ? payback : "–"),
    tile("Walk", change(payoff.walk_change)),
    !cost && tile("Slots", String(payoff.slots)),
  );
}

/** A plan with a bar above it and a panel beside it. */
export const withPanel = (bar, plan, panel, rail = null) =>
  h("div", { class: "workspace" }, rail, h("div", { class: "stage" }, bar, plan), panel);
