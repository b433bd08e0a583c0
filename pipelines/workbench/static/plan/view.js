// A plan that zooms and pans, by wheel, pinch, buttons and keys.
import { h, s } from "../ui/dom.js";
import { button } from "../ui/parts.js";
import { ARROWS, add, bounds, distance, middle, minus, times } from "./geometry.js";
import { svgPoint, UNITS } from "./shapes.js";

export class View {
  centre = [20, 12];
  /** Metres to a pixel. */
  scale = 0.05;
  #size = [800, 600];
  #fingers = new Map();
  #panning = false;
  #isFitted = true;

  /**
   * `handlers` may have press(point, event), which returns false to leave the drag to panning; drag, release, hover,
   * cancel and zoomed; and key(event), which says whether it took the key. `extent` gives the points to fit.
   */
  constructor(label, layers, extent, handlers) {
    this.handlers = handlers;
    this.extent = extent;
    this.layers = Object.fromEntries(layers.map((name) => [name, s("g", { class: `layer-${name}` })]));
    this.svg = s(
      "svg",
      { class: "plan", tabindex: 0, role: "application", "aria-label": label },
      Object.values(this.layers),
    );
    this.ruler = h("span", { class: "ruler" });
    this.status = h("span", { class: "status" });
    const zoom = [
      button("−", () => this.zoom(1.4), { "aria-label": "Zoom out" }),
      button("+", () => this.zoom(1 / 1.4), { "aria-label": "Zoom in" }),
      button("Fit", () => this.fit()),
    ];
    const foot = h("div", { class: "foot" }, this.status, this.ruler, h("div", { class: "segmented" }, zoom));
    this.element = h("div", { class: "view" }, this.svg, foot);
    this.#listen();
    new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width) return;
      this.#size = [contentRect.width, contentRect.height];
      if (this.#isFitted) this.fit();
      else this.#apply();
    }).observe(this.svg);
  }

  fit() {
    const points = this.extent();
    const [low, high] = bounds(
      points.length
        ? points
        : [
            [0, 0],
            [40, 25],
          ],
    );
    const [width, height] = minus(high, low);
    this.centre = middle([low, high]);
    this.scale = Math.max((width + 1.2) / (this.#size[0] - 20), (height + 1.2) / (this.#size[1] - 20), 0.002);
    this.#apply();
    this.#isFitted = true;
  }

  zoom(factor, about = this.centre) {
    const scale = Math.max(0.002, Math.min(2, this.scale * factor));
    this.centre = add(about, times(minus(this.centre, about), scale / this.scale));
    this.scale = scale;
    this.#apply();
  }

  closeIn(point) {
    this.centre = point;
    this.scale = Math.min(this.scale, 0.025);
    this.#apply();
  }

  /** Pans, if a point is out of sight. */
  reveal(point) {
    if (minus(point, this.centre).every((gap, i) => Math.abs(gap) < (this.#size[i] / 2 - 10) * this.scale)) return;
    this.centre = point;
    this.#apply();
  }

  #apply() {
    this.#isFitted = false;
    const [[x, y], [width, height]] = [svgPoint(this.centre), times(this.#size, this.scale * UNITS)];
    this.svg.setAttribute("viewBox", [x - width / 2, y - height / 2, width, height].join(" "));
    const metres = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100].find((length) => length / this.scale > 44) ?? 100;
    this.ruler.textContent = `${metres} m`;
    this.ruler.style.width = `${metres / this.scale}px`;
    this.handlers.zoomed?.();
  }

  #point({ clientX, clientY }) {
    const { left, top, width, height } = this.svg.getBoundingClientRect();
    return add(this.centre, times([clientX - left - width / 2, top + height / 2 - clientY], this.scale));
  }

  #listen() {
    const on = (type, act) => this.svg.addEventListener(type, act, { passive: false });
    on("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(Math.max(-60, Math.min(60, event.deltaY)) / 300), this.#point(event));
    });
    on("contextmenu", (event) => event.preventDefault());
    on("pointerdown", (event) => {
      this.svg.setPointerCapture(event.pointerId);
      this.#fingers.set(event.pointerId, [event.clientX, event.clientY]);
      if (this.#fingers.size > 1) this.handlers.cancel?.();
      this.#panning =
        this.#fingers.size > 1 || event.button !== 0 || this.handlers.press(this.#point(event), event) === false;
    });
    on("pointermove", (event) => {
      if (!this.#fingers.has(event.pointerId)) this.handlers.hover?.(this.#point(event), event);
      else if (this.#panning) this.#pan(event);
      else this.handlers.drag?.(this.#point(event), event);
    });
    on("pointerup", (event) => {
      if (this.#fingers.delete(event.pointerId) && !this.#panning) this.handlers.release?.(this.#point(event), event);
    });
    on("pointercancel", (event) => this.#fingers.delete(event.pointerId) && this.handlers.cancel?.());
    on("keydown", (event) => this.#key(event) && event.preventDefault());
  }

  #pan(event) {
    const before = [...this.#fingers.values()];
    this.#fingers.set(event.pointerId, [event.clientX, event.clientY]);
    const after = [...this.#fingers.values()];
    const [right, down] = times(minus(middle(after), middle(before)), this.scale);
    this.centre = add(this.centre, [-right, down]);
    this.zoom(after.length === 2 ? distance(...before) / (distance(...after) || 1) : 1);
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey) {
      if (!ARROWS[event.key]) return false;
      this.centre = add(this.centre, times(ARROWS[event.key], this.scale * 80));
      this.#apply();
      return true;
    }
    const factor = { "+": 1 / 1.4, "=": 1 / 1.4, "-": 1.4 }[event.key];
    if (factor) this.zoom(factor);
    else if (event.key === "0") this.fit();
    else return this.handlers.key?.(event);
    return true;
  }
}
