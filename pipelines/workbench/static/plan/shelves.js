// A store's floor with goods on its slots, which the pointer or the arrow keys can visit.
import { fill, speak } from "../ui/dom.js";
import { lotText } from "../ui/format.js";
import {
  ARROWS,
  add,
  bearing,
  contains,
  distance,
  distanceToEdge,
  dot,
  least,
  middle,
  minus,
  times,
} from "./geometry.js";
import { door, fittedText, line, polygon } from "./shapes.js";
import { View } from "./view.js";

export const sameLot = (one = [], other = []) =>
  one.length === other.length && one.every((name) => other.includes(name));

export class ShelfPlan {
  holds = {};
  #cursor = null;

  /**
   * `layout` is the server's. `handlers` may have press(slot, event), drag(slot) and release(slot), where a slot is a
   * name or undefined; key(slot, event); and describe(slot), for more words about it. Enter is a press and a release.
   */
  constructor(layout, handlers = {}) {
    const { floor } = layout;
    this.handlers = handlers;
    this.slots = new Map(floor.slots.map((slot) => [slot.name, { ...slot, centre: middle(slot.corners) }]));
    this.goods = new Map(layout.goods.map((goods) => [goods.name, goods]));
    this.runs = new Map(floor.runs.flatMap((run) => run.map((name) => [name, run])));
    const label = "Floor plan. The arrow keys go from slot to slot, and Enter acts on one.";
    this.view = new View(
      label,
      ["floor", "walks", "slots", "labels", "things", "marks", "cursor"],
      () => floor.outline,
      {
        press: (point, event) => {
          const slot = this.#visit(this.#slotAt(point));
          return handlers.press?.(slot, event) ?? Boolean(slot);
        },
        drag: (point) => handlers.drag?.(this.#visit(this.#slotAt(point))),
        release: (point) => handlers.release?.(this.#slotAt(point)),
        hover: (point) => this.#visit(this.#slotAt(point)),
        cancel: () => handlers.release?.(undefined),
        key: (event) => this.#key(event),
      },
    );
    this.element = this.view.element;
    fill(this.view.layers.floor, polygon(floor.outline, { class: "outline" }));
    fill(
      this.view.layers.things,
      floor.obstacles.map((corners) => polygon(corners, { class: "obstacle" })),
      floor.gates.map((ends) => line(ends, { class: "gate" })),
      floor.doors.map(({ kind, at }) => door(kind, at)),
    );
  }

  /** `look(slot)` may give a slot its own `fill`, `label` and `tone`, which is a class. */
  draw(holds, look = () => ({})) {
    this.holds = holds;
    const looks = new Map();
    for (const name of this.slots.keys()) {
      const colour = this.goods.get(holds[name]?.[0])?.colour ?? "#fff";
      looks.set(name, { fill: colour, label: holds[name]?.join(" + ") ?? "", tone: "", ...look(name) });
    }
    const shape = ({ name, corners }) =>
      polygon(corners, { class: `slot ${looks.get(name).tone}`, fill: looks.get(name).fill, "data-slot": name });
    const groups = this.#alike((name) => `${looks.get(name).label}\n${looks.get(name).tone}`);
    fill(
      this.view.layers.slots,
      [...this.slots.values()].map(shape),
      groups.map((group) => this.#frame(group, looks)),
    );
    fill(
      this.view.layers.labels,
      groups.map((group) => this.#label(group, looks.get(group[0].name))),
    );
    this.#visit(this.#cursor);
  }

  mark(...shapes) {
    fill(this.view.layers.marks, shapes);
  }

  /** Frames round some slots, with those side by side framed as one. */
  frames(names, kind) {
    const chosen = this.#alike((name) => names.includes(name)).filter(([first]) => names.includes(first.name));
    return chosen.map((group) => polygon(this.#corners(group), { class: kind }));
  }

  centre(name) {
    return this.slots.get(name).centre;
  }

  /** The point in the aisle just before a slot. */
  beside(name) {
    const { corners, centre } = this.slots.get(name);
    const face = middle(corners.slice(0, 2));
    return add(face, times(minus(face, centre), 0.45 / distance(face, centre)));
  }

  /** The slots side by side with this one that hold the same. */
  stretch(name) {
    const run = this.runs.get(name);
    const isSame = (i) => i in run && sameLot(this.holds[run[i]], this.holds[name]);
    let [first, last] = [run.indexOf(name), run.indexOf(name)];
    while (isSame(first - 1)) first -= 1;
    while (isSame(last + 1)) last += 1;
    return run.slice(first, last + 1);
  }

  /** The slots after `from` up to `to`, if they lie on one run, and otherwise `to` alone. */
  between(from, to) {
    const run = this.runs.get(to);
    const [i, j] = [run.indexOf(from), run.indexOf(to)];
    return i < 0 ? [to] : i < j ? run.slice(i + 1, j + 1) : run.slice(j, i).reverse();
  }

  #alike(keyOf) {
    const groups = [];
    for (const slot of this.slots.values()) {
      const last = groups.at(-1)?.[0];
      if (last?.fixture === slot.fixture && keyOf(last.name) === keyOf(slot.name)) groups.at(-1).push(slot);
      else groups.push([slot]);
    }
    return groups;
  }

  #corners(group) {
    const [first, last] = [group[0].corners, group.at(-1).corners];
    return [first[0], last[1], last[2], first[3]];
  }

  #frame(group, looks) {
    return polygon(this.#corners(group), { class: `stretch ${looks.get(group[0].name).tone}` });
  }

  #label(group, { label, tone }) {
    const corners = this.#corners(group);
    const [length, depth] = [distance(corners[0], corners[1]), distance(corners[1], corners[2])];
    const degrees = bearing(minus(corners[1], corners[0]));
    const fit = depth > length * 1.2 ? [depth, length, degrees + 90] : [length, depth, degrees];
    return label && fittedText(middle(corners), label, ...fit, { class: tone });
  }

  #slotAt(point) {
    const near = [...this.slots.values()].filter(
      ({ corners, centre }) => distance(centre, point) < distance(centre, corners[0]) + 1,
    );
    const gap = ({ corners }) => (contains(corners, point) ? 0 : distanceToEdge(point, corners));
    const best = least(near, gap);
    return best && gap(best) < 6 * this.view.scale ? best.name : undefined;
  }

  #visit(name) {
    this.#cursor = name;
    const slot = this.slots.get(name);
    const words = slot && [`${name} (${slot.type})`, lotText(this.holds[name]), this.handlers.describe?.(name)];
    this.view.status.textContent = slot ? words.filter(Boolean).join(" · ") : "";
    fill(this.view.layers.cursor, slot && polygon(slot.corners, { class: "cursor" }));
    return name;
  }

  #key(event) {
    const [way, here] = [ARROWS[event.key], this.slots.get(this.#cursor)];
    if (way) {
      const ahead = (slot) => dot(minus(slot.centre, here.centre), way);
      const cost = (slot) => 3 * distance(slot.centre, here.centre) - 2 * ahead(slot);
      const all = [...this.slots.values()];
      const next = here
        ? (least(
            all.filter((slot) => ahead(slot) > 0.05),
            cost,
          ) ?? here)
        : all[0];
      this.view.reveal(next.centre);
      this.#visit(next.name);
    } else if (here && (event.key === "Enter" || event.key === " ")) {
      this.handlers.press?.(here.name, event);
      this.handlers.release?.(here.name);
    } else if (!this.handlers.key?.(here?.name, event)) return false;
    speak(this.view.status.textContent);
    return true;
  }
}
