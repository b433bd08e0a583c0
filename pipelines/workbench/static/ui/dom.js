// Building elements. Strings always become text nodes or attributes, so users' names are never read as markup.

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, name.startsWith("aria-") ? "true" : "");
    else if (value === false && name === "aria-pressed") element.setAttribute(name, "false");
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, value);
  }
  element.append(...nodes(children));
  return element;
}

const nodes = (children) => children.flat(Infinity).filter(Boolean);

export const h = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

export const s = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces an element's children. The focus stays with the control that has the same `data-key`. */
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(...nodes(children));
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/** Has a screen reader say something. */
export function speak(text) {
  document.getElementById("spoken").textContent = text;
}

let pressed = Promise.resolve();
window.addEventListener(
  "pointerdown",
  () => {
    pressed = new Promise((resolve) => {
      for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, resolve, { once: true });
      // A native menu may swallow the release.
      setTimeout(resolve, 500);
    });
  },
  true,
);

/** Calls `act` once the click or the move of the focus that is under way has ended, so as not to replace its target. */
export function afterGesture(act) {
  let isWaiting = false;
  return async () => {
    if (isWaiting) return;
    isWaiting = true;
    await pressed;
    await new Promise((resolve) => setTimeout(resolve));
    isWaiting = false;
    act();
  };
}
