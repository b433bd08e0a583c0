// Questions and messages.
import { h } from "./dom.js";

function modal(title, content, buttons, onSubmit) {
  return new Promise((resolve) => {
    const problem = h("p", { class: "notice bad", role: "alert", hidden: true });
    let result = null;
    const submit = async (event) => {
      event.preventDefault();
      form.inert = true;
      try {
        result = await onSubmit(form, event.submitter.value);
        dialog.close();
      } catch (error) {
        Object.assign(problem, { textContent: error.message, hidden: false });
      }
      form.inert = false;
    };
    const button = ([value, label], i) => h("button", { value, class: i === 0 && "primary" }, label);
    const cancel = !("stay" in buttons) && h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
    const row = h("div", { class: "row" }, Object.entries(buttons).map(button), cancel);
    const form = h("form", { onsubmit: submit }, h("h2", {}, title), content, problem, row);
    const dialog = h("dialog", { "aria-label": title }, form);
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(result);
    });
    document.body.append(dialog);
    dialog.showModal();
  });
}

/** Resolves to the key of the chosen option, or to null. */
export const choose = (title, text, options) => modal(title, h("p", {}, text), options, (_, value) => value);

/** A form. `act` gets its values; if it throws, the form stays open with the message. */
export const ask = (title, content, label, act) =>
  modal(title, content, { ok: label }, (form) => act(Object.fromEntries(new FormData(form))));

let timer;

export function toast(text, isError = false) {
  const box = document.getElementById("toast");
  const close = () => box.replaceChildren();
  const dismiss = isError && h("button", { onclick: close }, "Dismiss");
  box.replaceChildren(h("div", { class: isError && "bad" }, h("span", {}, text), dismiss));
  clearTimeout(timer);
  timer = setTimeout(close, isError ? 30000 : 3500);
}

/** A handler that shows its failure, and ignores presses while it works. */
export function guarded(act) {
  let isBusy = false;
  return async (...values) => {
    if (isBusy) return;
    isBusy = true;
    try {
      await act(...values);
    } catch (error) {
      toast(error.message, true);
    }
    isBusy = false;
  };
}
