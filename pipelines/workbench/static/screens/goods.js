// Goods and costs: the goods sheet and [money] as tables, for one store or for the chain.
import { ask, choose, guarded, toast } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { button, field, notice, saveButton, segmented, select } from "../ui/parts.js";

const SHEETS = { store: "This store only", shared: "Every store" };
const COLUMNS = {
  margin: "Margin",
  unplanned: "Unplanned",
  elasticity: "Elasticity",
  min_space: "Least space",
  max_space: "Most space",
  fixtures: "Fixtures",
  pinned: "Pinned",
};
const COSTS = {
  currency: "Currency",
  hourly_cost: "Cost of an hour",
  hours_per_slot: "Hours a slot",
  dip: "Sales dip (0 to 1)",
  dip_weeks: "Weeks of dip",
  payback_weeks: "Payback, weeks",
  sample_share: "Trade in log (0 to 1)",
};

function usedText(key, value) {
  if (value === null || value === undefined) return "";
  if (key === "fixtures") return value.join("|");
  return key === "pinned"
    ? value
      ? "yes"
      : "no"
    : key === "elasticity"
      ? String(value)
      : `${+(value * 100).toFixed(2)}%`;
}

export async function goodsScreen(api) {
  let data = await api.get("sheets");
  let [sheet, costs] = ["store", {}];
  const edits = new Map();
  const [bar, costFields, body, warning] = [
    h("div", { class: "heading" }),
    h("div", { class: "fields costs" }),
    h("tbody"),
    h("div"),
  ];
  const search = h("input", {
    type: "search",
    placeholder: "Find goods",
    "aria-label": "Find goods",
    oninput: showRows,
  });
  const isDirty = () => edits.size > 0 || Object.keys(costs).length > 0;

  const save = guarded(async () => {
    if (!isDirty()) return;
    const write = async (part, more) => {
      const latest = async () => (await api.get("sheets")).versions[part];
      const saved = await api.write(part, { version: data.versions[part], sheet, ...more }, latest);
      if (saved) data.versions[part] = saved.version;
      return saved;
    };
    const changes = [...edits].map(([{ name, category }, cells]) => ({ name, category, cells }));
    if (changes.length && !(await write("goods", { edits: changes }))) return;
    if (Object.keys(costs).length && !(await write("costs", { values: costs }))) return;
    data = await api.get("sheets");
    reset();
    toast(sheet === "store" ? "Saved for this store." : "Saved for every store.");
  });

  async function switchTo(wanted) {
    if (isDirty() && !(await choose("You have unsaved changes", "They will be lost.", { drop: "Drop them" }))) return;
    sheet = wanted;
    reset();
  }

  function addGoods() {
    const categories = [...new Set(data.goods.map(({ name, category }) => category || name))].map((name) => [
      name,
      name,
    ]);
    const form = [
      field("Name", { name: "name", required: true, pattern: ".*\\S.*" }),
      select("Category", categories, null, { name: "category" }),
    ];
    return ask("New goods, with no sales yet", form, "Add them", ({ name, category }) => {
      if (data.goods.some((row) => row.name.toLowerCase() === name.trim().toLowerCase()))
        throw new Error(`${name} is listed already.`);
      const row = { name: name.trim(), category, written: { store: {}, shared: {} }, used: {} };
      data.goods.splice(data.goods.findLastIndex((other) => other.category === category) + 1, 0, row);
      edits.set(row, {});
      search.value = row.name;
      showRows();
      showBar();
    });
  }

  function cell(row, key) {
    const value = edits.get(row)?.[key] ?? row.written[sheet][key] ?? "";
    const inherited = (sheet === "store" && row.written.shared[key]) || usedText(key, row.used[key]);
    const attributes = {
      "aria-label": `${COLUMNS[key]} of ${row.category ? "" : "all "}${row.name}`,
      oninput: ({ target }) => {
        edits.set(row, { ...edits.get(row), [key]: target.value });
        showBar();
      },
    };
    if (key !== "pinned") return h("td", {}, h("input", { ...attributes, value, placeholder: inherited, class: key }));
    const options = [...new Set(["", "yes", "no", value])];
    const option = (text) =>
      h("option", { value: text, selected: text === value }, text || (inherited && `(${inherited})`));
    return h("td", {}, h("select", attributes, options.map(option)));
  }

  function showRows() {
    const found = data.goods.filter(({ name, category }) =>
      `${name}\n${category}`.toLowerCase().includes(search.value.toLowerCase()),
    );
    const line = (row) =>
      h(
        "tr",
        { class: (!row.category || row.category === row.name) && "category" },
        h("th", { scope: "row" }, row.name),
        Object.keys(COLUMNS).map((key) => cell(row, key)),
      );
    fill(body, found.map(line));
  }

  function showBar() {
    const label = sheet === "store" ? "Save" : "Save for every store";
    fill(
      bar,
      h("h2", {}, "Changes apply to"),
      segmented("Changes apply to", SHEETS, sheet, switchTo),
      saveButton(isDirty(), save, label),
    );
  }

  function reset() {
    edits.clear();
    costs = {};
    const oninput = ({ target }) => {
      costs[target.name] = target.value.trim() || null;
      showBar();
    };
    const cost = ([name, label]) =>
      field(label, { name, value: data.costs[sheet][name], placeholder: data.inherited_costs[sheet][name], oninput });
    fill(costFields, Object.entries(COSTS).map(cost));
    fill(
      warning,
      sheet === "shared" && notice("warn", "These values are shared by every store that has none of its own."),
    );
    showRows();
    showBar();
  }

  reset();
  const help = "A blank cell inherits the value in grey. Type shares as 25% or 0.25, and fixtures as chiller|wall.";
  const head = h(
    "thead",
    {},
    h(
      "tr",
      {},
      ["Goods", ...Object.values(COLUMNS)].map((name) => h("th", { scope: "col" }, name)),
    ),
  );
  const element = h(
    "div",
    { class: "page sheets" },
    bar,
    warning,
    h("section", { class: "card padded" }, h("h2", {}, "What a reset costs"), costFields),
    h(
      "section",
      { class: "card" },
      h(
        "div",
        { class: "heading padded" },
        h("div", {}, h("h2", {}, "The goods sheet"), h("p", { class: "soft" }, help)),
        search,
        button("New goods", addGoods),
      ),
      h("table", {}, head, body),
    ),
  );
  return { element, isDirty };
}
