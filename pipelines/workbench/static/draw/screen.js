// Draw: tracing a floor, with its faults and walkways shown as it grows.
import { View } from "../plan/view.js";
import { address } from "../ui/api.js";
import { ask, choose, guarded, toast } from "../ui/dialogs.js";
import { afterGesture, fill, h } from "../ui/dom.js";
import { button, check, field, notice, saveButton, withPanel } from "../ui/parts.js";
import { Editor } from "./editor.js";
import { drawingInput } from "./input.js";
import { inspector } from "./inspector.js";
import { LAYERS, paint } from "./paint.js";
import { checkList, keyList, optionList, startButtons, toolButtons } from "./panels.js";
import { starts } from "./starts.js";
import { sketchOf } from "./things.js";
import { TOOLS } from "./tools.js";

const LABEL = "Drawing. Letters choose tools, the arrow keys move a crosshair or the selection, and Enter clicks.";
const WARNINGS = {
  draft: "This is a draft. Runs do not use it until it has no faults. ",
  behind: "The store's floor has been changed since this draft was saved. Finishing the draft replaces it.",
  scale: "The picture has no scale yet. Use Set scale on a length that you know.",
};

export async function drawScreen(api) {
  const floor = await api.get("floor");
  const rail = h("div", { class: "rail", role: "toolbar", "aria-label": "Tools" });
  const bar = h("div", { class: "toolbar" });
  const welcome = h("div", { class: "welcome" });
  const [selection, checks, settings] = [h("div"), h("section", { "aria-label": "Checks" }), h("section")];
  const showPanelsSoon = afterGesture(showPanels);
  const editor = new Editor(floor, onEdit, show);
  const input = drawingInput(editor, () => view, repaint, askScale);
  const view = new View(LABEL, LAYERS, () => editor.extent(), input);
  const start = starts(api, editor, floor.limits, onStart);
  const review = api.latestOnly("floor/review", onReview, (error) =>
    onReview({ faults: [{ cause: error.message }], slots: [], walkways: [], notes: [] }),
  );
  let [notes, reviewed] = [[], ""];

  function onStart(said) {
    notes = said;
    view.fit();
    show();
  }

  function onEdit() {
    const sketch = sketchOf(editor.things);
    if (JSON.stringify(sketch) !== reviewed) {
      [reviewed, editor.review.slots] = [JSON.stringify(sketch), []];
      checks.setAttribute("aria-busy", true);
      review(sketch);
    }
    show();
  }

  function onReview(answer) {
    editor.review = answer;
    checks.setAttribute("aria-busy", false);
    repaint();
    showChecks();
  }

  function askScale(measured) {
    const { backdrop } = editor.value;
    const form = [
      field("Its real length, in metres", {
        name: "metres",
        type: "number",
        min: 0.01,
        max: 2000,
        step: "any",
        required: true,
      }),
      editor.things.length > 0 &&
        check("Resize what is drawn too", { name: "things", checked: !backdrop || backdrop.scaled }),
    ];
    return ask("How long is that line?", form, "Set the scale", ({ metres, things }) => {
      editor.rescale(metres / measured, Boolean(things));
      editor.use(editor.things.length ? "select" : "outline");
      view.fit();
    });
  }

  const save = guarded(async () => {
    if (!editor.edits.isDirty && !floor.is_draft) return;
    const { backdrop, illustrative } = editor.value;
    const body = { version: floor.version, sketch: sketchOf(editor.things), backdrop, illustrative };
    const markSaved = editor.edits.saving();
    const saved = await api.write("floor", body, async () => (await api.get("floor")).version);
    if (!saved) return;
    markSaved();
    Object.assign(floor, saved, { is_draft_behind: false });
    toast(saved.is_draft ? `Saved as a draft. ${saved.why}` : "The floor is saved.");
    show();
  });

  const discard = guarded(async () => {
    const sure = await choose("Discard the draft?", "The store's last finished floor is shown again.", {
      discard: "Discard it",
    });
    if (sure && (await api.write("floor/discard", { version: floor.version }))) api.reload();
  });

  function showChecks() {
    const isReady = !editor.review.faults.length && !editor.edits.isDirty;
    fill(
      checks,
      checkList(editor.review, (at) => view.closeIn(at)),
      [...notes, ...editor.review.notes].map((note) => notice("", note)),
      isReady && floor.is_draft && [floor.why && notice("bad", floor.why), button("Make it the store's floor", save)],
      isReady && !floor.is_draft && h("a", { href: address(api.store, "stock") }, "Stock this floor →"),
    );
  }

  function showPanels() {
    const { backdrop } = editor.value;
    const isBlank = !editor.things.length && !backdrop && editor.tool === "select";
    const hint = TOOLS[editor.tool]?.hint ?? "Click the middle of the last copy.";
    const invitation = [
      h("h2", {}, "Draw this store's floor"),
      h("p", {}, "Drop its plan here to trace over it, or start from"),
    ];
    fill(rail, toolButtons(editor));
    fill(
      bar,
      h("p", { class: "hint" }, !isBlank && hint),
      editor.edits.buttons(),
      saveButton(editor.edits.isDirty, save),
    );
    fill(welcome, isBlank && [invitation, startButtons(start, floor.limits, true)]);
    fill(
      selection,
      floor.is_draft && notice("warn", WARNINGS.draft, button("Discard", discard, { class: "link" })),
      floor.is_draft_behind && notice("bad", WARNINGS.behind),
      backdrop && !backdrop.scaled && notice("warn", WARNINGS.scale),
      inspector(editor),
    );
    fill(
      settings,
      !isBlank && [h("h2", {}, "Start from"), startButtons(start, floor.limits, false)],
      optionList(editor),
    );
    showChecks();
  }

  function repaint() {
    paint(editor, view);
  }

  function show() {
    repaint();
    showPanelsSoon();
  }

  view.element.append(welcome, start.picker);
  view.element.addEventListener("dragover", (event) => event.preventDefault());
  view.element.addEventListener("drop", (event) => {
    event.preventDefault();
    start.upload(event.dataTransfer.files[0]);
  });
  onEdit();
  showPanels();
  return {
    element: withPanel(bar, view.element, h("aside", { class: "panel" }, selection, checks, settings, keyList()), rail),
    isDirty: () => editor.edits.isDirty,
    onKey: (event) => editor.edits.onKey(event, save) || input.shortcut(event),
  };
}
