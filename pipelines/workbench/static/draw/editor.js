// The state of a floor that is being drawn, and the commands on its selection.
import { add, middle, minus, times } from "../plan/geometry.js";
import { Edits } from "../ui/edits.js";
import { snapShift } from "./snap.js";
import { addCopies, cornersOf, extentOf, move, rescale, thingsOf, turn, withEnds } from "./things.js";

export class Editor {
  tool = "select";
  options = { snap: true, ends: true, walkways: true, copies: 3, spacing: 3, towards: 0 };
  /** The server's last word on the floor. */
  review = { faults: [], slots: [], walkways: [], notes: [] };
  /** What the gesture in hand shows: `band`, `path`, `guides` and `cursor`. */
  preview = {};
  #selected = [];

  /** `onEdit` follows each finished edit, and `onLook` anything else that should be shown. */
  constructor(floor, onEdit, onLook) {
    const { sketch, backdrop, illustrative } = floor;
    this.edits = new Edits({ things: thingsOf(sketch), backdrop, illustrative }, onEdit);
    this.show = onLook;
  }

  get value() {
    return this.edits.value;
  }

  get things() {
    return this.value.things;
  }

  /** What was picked. A gondola brings its ends along to `moving`. */
  get selected() {
    return this.#selected.filter((thing) => this.things.includes(thing));
  }

  set selected(things) {
    const ends = things.flatMap((thing) => withEnds(this.things, [thing]).slice(1));
    this.#selected = [...new Set(things)].filter((thing) => !ends.includes(thing));
  }

  get moving() {
    return withEnds(this.things, this.selected);
  }

  /** The points that the view should fit. */
  extent() {
    const { backdrop } = this.value;
    const picture = backdrop
      ? [
          [backdrop.x, backdrop.y],
          [backdrop.x + backdrop.width, backdrop.y - backdrop.height],
        ]
      : [];
    return [...picture, ...this.things.flatMap(cornersOf)];
  }

  /** Makes a change, as one step to undo. */
  edit(act) {
    act();
    this.edits.commit();
  }

  use(tool) {
    this.tool = tool;
    this.preview = { cursor: this.preview.cursor };
    this.show();
  }

  /** The shift that snaps `points`, to anything but the `ignored` things. Alt turns snapping off. */
  snap(points, reach, event, ignored = []) {
    if (!this.options.snap || event?.altKey) {
      this.preview.guides = null;
      return [0, 0];
    }
    const others = this.things.filter((thing) => !ignored.includes(thing));
    const { shift, guides } = snapShift(points, [...others, { outline: this.preview.path ?? [] }], reach);
    this.preview.guides = guides;
    return shift;
  }

  nudge(by) {
    this.edit(() => {
      for (const thing of this.moving) move(thing, by);
    });
  }

  turn(degrees) {
    if (this.selected.length) this.edit(() => turn(this.moving, degrees));
  }

  remove() {
    const gone = this.moving;
    this.edit(() => {
      this.value.things = this.things.filter((thing) => !gone.includes(thing));
    });
  }

  /** Adds `count` copies of the selection, each a `step` further on, and selects the whole row. */
  repeat(count, step) {
    const chosen = this.moving;
    this.edit(() => {
      const copies = Array.from({ length: count }, (_, i) => addCopies(this.things, chosen, times(step, i + 1)));
      this.selected = count > 1 ? [...chosen, ...copies.flat()] : copies.flat();
    });
  }

  /** As `repeat`, with the last copy centred on a point. A row that is nearly straight is made so. */
  repeatTo(point) {
    const whole = minus(point, middle(extentOf(this.moving)));
    const straight = whole.map((part, i) => (Math.abs(part) < Math.abs(whole[1 - i]) * 0.08 ? 0 : part));
    this.tool = "select";
    this.repeat(this.options.copies, times(straight, 1 / this.options.copies));
  }

  /** Stretches the picture by a factor, and with it the things, if asked. */
  rescale(factor, withThings) {
    this.edit(() => {
      const { backdrop } = this.value;
      if (backdrop) for (const key of ["x", "y", "width", "height"]) backdrop[key] *= factor;
      if (backdrop) backdrop.scaled = true;
      if (withThings) for (const thing of this.things) rescale(thing, factor);
    });
  }

  movePicture(from, by) {
    [this.value.backdrop.x, this.value.backdrop.y] = add(from, by);
  }
}
