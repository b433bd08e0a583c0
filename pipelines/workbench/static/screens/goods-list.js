// A searchable list of the goods by category, to choose from.
import { fill, h } from "../ui/dom.js";
import { swatch } from "../ui/parts.js";

/**
 * `onChoose` gets a subcategory, or a category with its `members` if `categories` may be chosen. Enter in the search
 * box chooses the best match. `show` draws the list: `note` gives the words beside a name, and `keep` filters.
 */
export function goodsList(goods, onChoose, categories = false) {
  const list = h("div", { class: "goods" });
  const groups = new Map();
  for (const item of goods) groups.set(item.category, [...(groups.get(item.category) ?? []), item]);
  let [last, offered] = [{}, []];
  const search = h("input", {
    type: "search",
    placeholder: "Find goods",
    "aria-label": "Find goods",
    oninput: () => show(last),
  });
  const typed = () => search.value.trim().toLowerCase();
  search.addEventListener("keydown", (event) => {
    const named = (test) => offered.find(({ name }) => test(name.toLowerCase()));
    const best =
      event.key === "Enter" && (named((name) => name === typed()) ?? named((name) => name.includes(typed())));
    if (best) onChoose(best);
  });

  function show(options) {
    const { chosen, note = () => "", keep = () => true } = options;
    [last, offered] = [options, []];
    const entry = (item, kind) => {
      offered.push(item);
      const isChosen = chosen?.name === item.name && Boolean(chosen.members) === Boolean(item.members);
      const attributes = {
        class: kind,
        "aria-pressed": isChosen,
        "data-key": `${kind} ${item.name}`,
        onclick: () => onChoose(item),
      };
      return h(
        "button",
        attributes,
        !item.members && swatch(item.colour),
        h("span", {}, item.name),
        h("small", {}, note(item)),
      );
    };
    const group = ([name, members]) => {
      const shown = members.filter((item) => keep(item) && `${item.name}\n${name}`.toLowerCase().includes(typed()));
      const heading = () =>
        categories && members.length > 1 ? entry({ name, members }, "category") : h("h3", {}, name);
      return shown.length > 0 && [heading(), shown.map((item) => entry(item, "item"))];
    };
    const entries = [...groups].map(group).filter(Boolean);
    fill(list, entries.length ? entries : h("p", { class: "soft" }, "Nothing to list."));
  }

  return { search, list, show };
}
