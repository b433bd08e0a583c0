// What a press, a drag and a release do with each tool. A gesture is { drag(point, event), release(point, event) }.
import {
  add,
  bounds,
  box,
  direction,
  distance,
  distanceToEdge,
  dot,
  edges,
  least,
  middle,
  minus,
  rounded,
  times,
} from "../plan/geometry.js";
import { cornersOf, extentOf, isAt, lengthwise, move, replace, seatEnds } from "./things.js";
import { TOOLS } from "./tools.js";

const SMALLEST = 0.1;

/** `pixel` is in metres. `onMeasure` gets a length that was measured on the picture. */
export function startGesture(editor, point, event, pixel, onMeasure) {
  const snapped = (at, own, ignored) => add(at, editor.snap([at], 6 * pixel, own, ignored)).map(rounded);
  const context = { editor, point, event, pixel, snapped, onMeasure, isClick: (at) => distance(at, point) < 4 * pixel };
  return ({ select, scale, outline, picture, repeat }[editor.tool] ?? make)(context);
}

function make({ editor, point, event, snapped, isClick }) {
  const [tool, start] = [TOOLS[editor.tool], snapped(point, event)];
  return {
    drag(at, own) {
      editor.preview.band = [start, snapped(at, own)];
    },
    release(at, own) {
      let [a, b] = [start, isClick(at) ? start : snapped(at, own)];
      if (tool.size && isClick(at)) [a, b] = [minus(a, times(tool.size, 0.5)), add(a, times(tool.size, 0.5))];
      // A drag along a line gives the usual depth.
      if (tool.size)
        b = b.map((value, i) => (Math.abs(value - a[i]) < SMALLEST ? a[i] + Math.min(...tool.size) : value));
      editor.edit(() => {
        editor.selected = [tool.make(editor.things, a, b, editor.options)];
      });
    },
  };
}

function scale({ editor, point, isClick, onMeasure }) {
  const start = editor.preview.path?.[0] ?? point;
  editor.preview.path = [start];
  return {
    release(at) {
      if (start === point && isClick(at)) return;
      editor.preview.path = null;
      if (distance(start, at) > 0) onMeasure(distance(start, at));
    },
  };
}

export function closeOutline(editor, corners = editor.preview.path) {
  if (!corners || corners.length < 3) return;
  editor.preview.path = null;
  editor.tool = "select";
  editor.edit(() => {
    editor.value.things = [
      { kind: "outline", outline: corners },
      ...editor.things.filter(({ kind }) => kind !== "outline"),
    ];
  });
}

function outline({ editor, point, event, pixel, snapped, isClick }) {
  const [path, start] = [editor.preview.path ?? [], snapped(point, event)];
  return {
    drag(at, own) {
      if (!path.length) editor.preview.band = [start, snapped(at, own)];
    },
    release(at, own) {
      const end = snapped(at, own);
      if (!path.length && !isClick(at) && !own.key) closeOutline(editor, box(start, end));
      else if (path.length > 2 && [path[0], path.at(-1)].some((corner) => distance(corner, end) < 8 * pixel))
        closeOutline(editor);
      else editor.preview.path = [...path, end];
    },
  };
}

function picture({ editor, point }) {
  const { backdrop } = editor.value;
  const from = backdrop && [backdrop.x, backdrop.y];
  return { drag: (at) => from && editor.movePicture(from, minus(at, point)), release: () => editor.edits.commit() };
}

const repeat = ({ editor }) => ({ release: (at) => editor.selected.length && editor.repeatTo(at) });

/** The points by which the one selected thing is reshaped. An outline also has one in the middle of each edge. */
export function handlesOf(editor) {
  const [thing, ...more] = editor.selected;
  if (!thing || more.length || editor.tool !== "select" || cornersOf(thing).length === 1) return [];
  const corners = cornersOf(thing).map((at, index) => ({ at, index }));
  const middles = thing.kind === "outline" ? edges(thing.outline) : [];
  return [...corners, ...middles.map((ends, index) => ({ at: middle(ends), index: index + 1, isNew: true }))];
}

function select(context) {
  const { editor, point, event, pixel } = context;
  const handle = least(handlesOf(editor), ({ at }) => distance(at, point));
  if (handle && distance(handle.at, point) < 7 * pixel) return reshape(context, editor.selected[0], handle);
  const size = (thing) => (thing.kind === "outline" ? Infinity : distance(...extentOf([thing])));
  const hit = least(
    editor.things.filter((thing) => isAt(thing, point, 6 * pixel)),
    size,
  );
  if (!hit) return lasso(context);
  const was = editor.selected;
  if (event.shiftKey) editor.selected = was.includes(hit) ? was.filter((thing) => thing !== hit) : [...was, hit];
  else if (!editor.moving.includes(hit)) editor.selected = [hit];
  return carry(context, hit);
}

function lasso({ editor, point, event }) {
  const kept = event.shiftKey ? editor.selected : [];
  return {
    drag(at) {
      editor.preview.band = [point, at];
    },
    release(at) {
      const [low, high] = bounds([point, at]);
      const isInside = (thing) =>
        cornersOf(thing).every((c) => c.every((value, i) => low[i] <= value && value <= high[i]));
      editor.selected = [...kept, ...editor.things.filter(isInside)];
    },
  };
}

function carry({ editor, point, event, pixel, isClick }, hit) {
  const moving = editor.moving;
  let moved = null;
  return {
    drag(at, own) {
      if (!moving.length || (!moved && isClick(at))) return;
      const wanted = minus(minus(at, point), moved ?? [0, 0]);
      const step = add(
        wanted,
        editor.snap(
          extentOf(moving).map((corner) => add(corner, wanted)),
          6 * pixel,
          own,
          moving,
        ),
      );
      for (const thing of moving) move(thing, step);
      moved = add(moved ?? [0, 0], step);
    },
    release() {
      if (moved) editor.edits.commit();
      else if (!event.shiftKey) editor.selected = [hit];
    },
  };
}

function reshape({ editor, snapped }, thing, { at: from, index, isNew }) {
  const before = cornersOf(thing);
  const fixed = before[(index + 2) % before.length];
  const others = isNew ? before : before.filter((_, i) => i !== index);
  return {
    drag(point, own) {
      editor.preview.path = thing.kind === "outline" ? others : null;
      const at = snapped(point, own, editor.moving);
      editor.preview.path = null;
      if (thing.kind === "fixtures") resize(editor, thing, fixed, at);
      else if (thing.kind === "obstacles" && before.length === 4) stretch(thing, before, fixed, from, at);
      else thing.outline = [...others.slice(0, index), at, ...others.slice(index)];
    },
    release(point) {
      // A corner that is dropped on the line between its neighbours is removed.
      const beside = [others.at(index - 1), others[index % others.length]];
      if (thing.kind === "outline" && others.length > 2 && distanceToEdge(point, beside) < SMALLEST)
        thing.outline = others;
      editor.edits.commit();
    },
  };
}

function resize(editor, fixture, fixed, at) {
  const side = (degrees) => rounded(Math.max(SMALLEST, Math.abs(dot(minus(at, fixed), direction(degrees)))));
  Object.assign(fixture, { length: side(lengthwise(fixture)), depth: side(lengthwise(fixture) + 90) });
  if (!fixture.holds?.some(Boolean)) fixture.slots = null;
  replace(fixture, () => middle([fixed, at]));
  seatEnds(editor.things, fixture);
}

function stretch(obstacle, before, fixed, from, at) {
  const factor = (i) => (Math.abs(from[i] - fixed[i]) < 0.01 ? 1 : (at[i] - fixed[i]) / (from[i] - fixed[i]));
  if ([0, 1].some((i) => Math.abs(at[i] - fixed[i]) < SMALLEST)) return;
  obstacle.outline = before.map((corner) =>
    corner.map((value, i) => rounded(fixed[i] + (value - fixed[i]) * factor(i))),
  );
}
