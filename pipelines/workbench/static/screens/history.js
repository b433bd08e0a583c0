// A store's adoptions, newest first, and undoing the last.
import { ask, toast } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { change, day } from "../ui/format.js";
import { button, dateField } from "../ui/parts.js";

function sourceOf({ sheet, steps }) {
  if (sheet) return sheet === "workbench.csv" ? "Your own layout" : `The sheet ${sheet}`;
  return steps ? `The first ${steps > 1 ? `${steps} steps` : "step"} of a recommendation` : "A recommendation";
}

export function historySection(api, { history, version, today }) {
  const last = history.findLast(({ undone }) => !undone);

  function undo() {
    const text = h(
      "p",
      {},
      `The layout before ${day(last.on)} becomes the current one. If the shelves never moved, give that same day.`,
    );
    const form = [text, dateField("First day of the old layout again", [last.on, today].sort().at(-1), last.on)];
    return ask("Undo the adoption", form, "Undo it", async ({ on }) => {
      if (!(await api.write("undo", { version, on }))) return;
      toast("The adoption is undone.");
      api.reload();
    });
  }

  const entry = (adoption) =>
    h(
      "li",
      {},
      h("strong", {}, day(adoption.on)),
      adoption.undone && h("span", { class: "tag" }, `undone ${day(adoption.undone)}`),
      h("p", {}, sourceOf(adoption)),
      adoption.moved.length > 0 &&
        h(
          "details",
          {},
          h(
            "summary",
            {},
            `${adoption.moved.length} goods moved`,
            adoption.predicted !== null && `, modelled sales ${change(adoption.predicted)}`,
          ),
          adoption.moved.join(", "),
        ),
      adoption === last && button("Undo this adoption", undo),
    );
  const list = history.length
    ? h("ul", { class: "history" }, history.toReversed().map(entry))
    : h("p", { class: "soft" }, "Nothing has been adopted yet.");
  return h("section", { "aria-label": "History" }, h("h2", {}, "History"), list);
}
