// A value with undo and redo.
import { button } from "./parts.js";

const MOST_STEPS = 200;

export class Edits {
  #past = [];
  #future = [];
  #committed;
  #saved;

  /** Change `value` in place, then call `commit`. `onChange` follows every commit, undo and redo. */
  constructor(value, onChange) {
    this.value = value;
    this.onChange = onChange;
    this.#committed = JSON.stringify(value);
    this.#saved = this.#committed;
  }

  get isDirty() {
    return this.#committed !== this.#saved;
  }

  commit() {
    const text = JSON.stringify(this.value);
    if (text !== this.#committed) {
      this.#past = [...this.#past.slice(-MOST_STEPS), this.#committed];
      this.#future = [];
      this.#committed = text;
    }
    this.onChange();
  }

  /** Drops what has been changed since the last commit. */
  revert() {
    if (JSON.stringify(this.value) !== this.#committed) this.value = JSON.parse(this.#committed);
    this.onChange();
  }

  /** Returns a function that marks the value as it is now as saved, whatever has been edited by then. */
  saving() {
    const text = this.#committed;
    return () => {
      this.#saved = text;
    };
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.#committed);
    this.#committed = from.pop();
    this.value = JSON.parse(this.#committed);
    this.onChange();
  }

  undo = () => this.#travel(this.#past, this.#future);
  redo = () => this.#travel(this.#future, this.#past);

  buttons() {
    return [
      button("Undo", this.undo, { disabled: !this.#past.length, title: "Ctrl+Z" }),
      button("Redo", this.redo, { disabled: !this.#future.length, title: "Ctrl+Shift+Z" }),
    ];
  }

  /** Handles the keys for undo, redo and `save`, and says whether it did. */
  onKey(event, save) {
    const keys = { z: event.shiftKey ? this.redo : this.undo, y: this.redo, s: save };
    const act = (event.ctrlKey || event.metaKey) && keys[event.key.toLowerCase()];
    if (act) act();
    return Boolean(act);
  }
}
