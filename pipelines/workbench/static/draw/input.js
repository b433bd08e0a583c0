// From the pointer and the keyboard to gestures. With the keyboard, a crosshair stands in for the pointer.
import { ARROWS, add, middle, times } from "../plan/geometry.js";
import { speak } from "../ui/dom.js";
import { closeOutline, startGesture } from "./gestures.js";
import { cornersOf, titleOf } from "./things.js";
import { TOOLS } from "./tools.js";

/** The handlers of the drawing's view, and `shortcut`, for keys that work wherever the focus is. */
export function drawingInput(editor, getView, paint, onMeasure) {
  let gesture = null;

  function press(point, event) {
    const coarseness = event.pointerType === "touch" ? 2 : 1;
    gesture = startGesture(editor, point, event, getView().scale * coarseness, onMeasure);
    paint();
  }

  function drag(point, event) {
    editor.preview.pointer = point;
    gesture?.drag?.(point, event);
    paint();
  }

  function release(point, event) {
    const ended = gesture;
    gesture = null;
    ended?.release(point, event);
    Object.assign(editor.preview, { band: null, guides: null });
    editor.show();
  }

  function cancel() {
    gesture = null;
    Object.assign(editor.preview, { band: null, guides: null });
    editor.edits.revert();
  }

  function hover(point) {
    Object.assign(editor.preview, { pointer: point, cursor: null });
    getView().status.textContent = `x ${point[0].toFixed(2)} m, y ${point[1].toFixed(2)} m`;
    if (editor.preview.path) paint();
  }

  function key(event) {
    const [way, view] = [ARROWS[event.key], getView()];
    const cursor = editor.preview.cursor ?? view.centre.map(Math.round);
    if (way && editor.tool === "select" && editor.selected.length) editor.nudge(times(way, event.shiftKey ? 1 : 0.05));
    else if (way) {
      editor.preview.cursor = add(cursor, times(way, event.shiftKey ? 1 : 0.1));
      view.reveal(editor.preview.cursor);
      view.status.textContent = `x ${editor.preview.cursor[0].toFixed(2)} m, y ${editor.preview.cursor[1].toFixed(2)} m`;
      speak(view.status.textContent);
      drag(editor.preview.cursor, { key: event.key, altKey: true });
    } else if (event.key === "Enter" || event.key === " ") {
      if (event.key === "Enter" && editor.tool === "outline" && editor.preview.path && !editor.preview.cursor)
        closeOutline(editor);
      else pressAt(cursor, { key: event.key, shiftKey: event.shiftKey, altKey: true });
    } else return false;
    return true;
  }

  /** Tools that take a drag take two presses. */
  function pressAt(cursor, event) {
    const isSecond = Boolean(gesture);
    editor.preview.cursor = cursor;
    if (!isSecond) press(cursor, event);
    if (isSecond || !(TOOLS[editor.tool]?.size || ["gate", "picture"].includes(editor.tool))) release(cursor, event);
  }

  function step(by, kept = []) {
    const things = editor.things.filter((thing) => editor.selected.includes(thing) || !editor.moving.includes(thing));
    const next = things.at((things.indexOf(editor.selected.at(-1)) + by) % things.length);
    if (!next) return;
    editor.selected = [...kept, next];
    editor.use("select");
    getView().reveal(middle(cornersOf(next)));
    speak(titleOf(next));
  }

  function selectOnly(things) {
    cancel();
    editor.selected = things;
    editor.use("select");
  }

  function shortcut(event) {
    const letter = event.key.toLowerCase();
    const tool = Object.keys(TOOLS).find((name) => TOOLS[name].key === letter);
    const plain = {
      escape: () => selectOnly([]),
      delete: () => editor.remove(),
      backspace: () => editor.remove(),
      r: () => editor.turn(event.shiftKey ? 15 : 90),
      j: () => step(event.shiftKey ? -1 : 1, editor.selected),
      n: () => step(event.shiftKey ? -1 : 1),
      [tool ? letter : ""]: () => {
        gesture = null;
        editor.use(tool);
        getView().svg.focus();
      },
    };
    const withControl = { a: () => selectOnly(editor.things), d: () => editor.repeat(1, [1, -1]) };
    const act = !event.altKey && (event.ctrlKey || event.metaKey ? withControl : plain)[letter];
    if (act) act();
    return Boolean(act);
  }

  return { press, drag, release, cancel, hover, key, shortcut, zoomed: paint };
}
