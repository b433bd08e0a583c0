// The chain: every store by its net gain, with what is wrong with its data.
import { address, request } from "../ui/api.js";
import { fill, h } from "../ui/dom.js";
import { change, count, day, plural } from "../ui/format.js";
import { badge, emptyState, notice, tile } from "../ui/parts.js";

const PAGE = 200;

function row(store, most) {
  const { advised, gain } = store;
  const href = address(store.store, store.outcome === "no_plan" ? "draw" : "decide");
  const figure = (text, kind = "") => h("td", { class: `number ${kind}` }, text ?? h("span", { class: "soft" }, "–"));
  const remarks = [store.outcome === "pending" ? "" : store.reason, ...store.gaps].filter(Boolean);
  const heldOut = store.outcome === "change" && gain ? `${change(gain.change)} ${gain.key.replaceAll("_", " ")}` : null;
  return h(
    "tr",
    {},
    h("th", { scope: "row" }, h("a", { href }, store.name ? `${store.name} (${store.store})` : `Store ${store.store}`)),
    h("td", {}, badge(store.outcome)),
    figure(
      advised && [
        h("meter", { value: advised.net, max: most, "aria-hidden": true }),
        h("strong", {}, advised.text.net),
      ],
    ),
    figure(advised?.text.gain, "wide"),
    figure(advised?.text.cost, "wide"),
    figure(advised?.text.payback),
    figure(heldOut, "wide"),
    h(
      "td",
      { class: "soft" },
      `${count(store.baskets)} baskets${store.last_day ? ` to ${day(store.last_day)}` : ""}`,
      remarks.length > 0 &&
        h(
          "details",
          {},
          h("summary", {}, store.gaps.length ? plural(store.gaps.length, "data gap") : "Why"),
          remarks.map((text) => h("p", {}, text)),
        ),
    ),
  );
}

export async function chainScreen() {
  const { stores, totals, doubts } = await request("chain");
  const doubtList = doubts.map((doubt) => notice("warn", doubt));
  if (!stores.length) {
    return {
      element: emptyState(
        "No store has any sales yet",
        "Put an export in the workspace's inbox, and run `aislewise run`.",
        doubtList,
      ),
    };
  }
  const body = h("tbody");
  const most = Math.max(1, ...stores.map((store) => store.advised?.net ?? 0));
  const search = h("input", {
    type: "search",
    placeholder: "Find a store",
    "aria-label": "Find a store",
    oninput: () => show(PAGE),
  });

  function show(limit) {
    const found = stores.filter(({ store, name }) =>
      `${store} ${name}`.toLowerCase().includes(search.value.toLowerCase()),
    );
    const more = h("button", { onclick: () => show(limit + PAGE) }, `Show more of the ${count(found.length)}`);
    fill(
      body,
      found.slice(0, limit).map((store) => row(store, most)),
      found.length > limit && h("tr", {}, h("td", { colspan: 8 }, more)),
    );
  }

  show(PAGE);
  const having = (test) => count(stores.filter(test).length);
  const columns = [
    ["Store"],
    ["Advice"],
    ["Net, first year", "number"],
    ["Gain a year", "number wide"],
    ["Cost", "number wide"],
    ["Payback", "number"],
    ["Held out", "number wide"],
    ["Data"],
  ];
  const element = h(
    "div",
    { class: "page" },
    h("div", { class: "heading" }, h("h1", {}, "The chain"), search),
    h(
      "dl",
      { class: "tiles large" },
      tile("Stores to change", `${having((store) => store.outcome === "change")} of ${count(stores.length)}`),
      totals.map((total) => [
        tile("Modelled gain a year", total.per_year, `${total.low} to ${total.high}`),
        tile("Cost of the resets", total.cost),
      ]),
      tile(
        "Stores with data gaps",
        having((store) => store.gaps.length),
      ),
      tile("Open doubts", count(doubts.length)),
    ),
    doubtList,
    stores.some((store) => store.illustrative) &&
      notice("", "Some floors and layouts are illustrative, so their gains are too."),
    h(
      "div",
      { class: "card" },
      h(
        "table",
        {},
        h(
          "thead",
          {},
          h(
            "tr",
            {},
            columns.map(([name, kind]) => h("th", { scope: "col", class: kind }, name)),
          ),
        ),
        body,
      ),
    ),
  );
  return { element };
}
