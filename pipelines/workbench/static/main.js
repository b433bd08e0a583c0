// Shows the screen that the address names. A screen is an async function that returns { element, isDirty }.
import { drawScreen } from "./draw/screen.js";
import { chainScreen } from "./screens/chain.js";
import { decideScreen } from "./screens/decide.js";
import { goodsScreen } from "./screens/goods.js";
import { seeScreen } from "./screens/see.js";
import { stockScreen } from "./screens/stock.js";
import { tryScreen } from "./screens/try.js";
import { address, storeApi } from "./ui/api.js";
import { choose } from "./ui/dialogs.js";
import { fill, h } from "./ui/dom.js";
import { emptyState } from "./ui/parts.js";

const SCREENS = {
  draw: ["Draw", drawScreen],
  stock: ["Stock", stockScreen],
  goods: ["Goods & costs", goodsScreen],
  see: ["See", seeScreen],
  try: ["Try", tryScreen],
  decide: ["Decide", decideScreen],
};
const NEED_A_FLOOR = ["stock", "see", "try"];
const main = document.getElementById("screen");
let shown = { hash: location.hash, screen: null };
let visit = 0;

function showBar(store, name, about = {}) {
  const title = store === undefined ? "The chain" : about.name || `Store ${store}`;
  const tab = ([key, [label]]) => h("a", { href: address(store, key), "aria-current": key === name && "page" }, label);
  document.title = `${store === undefined ? "" : `${SCREENS[name][0]} · `}${title} · aislewise`;
  fill(
    document.getElementById("bar"),
    h("a", { class: "brand", href: "#/" }, h("img", { src: "icon.svg", alt: "" }), h("span", {}, "aislewise")),
    store !== undefined && [
      h("a", { class: "crumb", href: "#/" }, "Chain"),
      h("h1", {}, title),
      about.illustrative && h("span", { class: "tag", title: "The floor and its layout are made up" }, "Illustrative"),
      h("nav", { "aria-label": "Screens" }, Object.entries(SCREENS).map(tab)),
    ],
  );
}

async function openStore(store, name, isCurrent) {
  const api = storeApi(store, show);
  const about = await api.get("store");
  if (isCurrent()) showBar(store, name, about);
  if (!about.has_floor && NEED_A_FLOOR.includes(name)) {
    const action = h("a", { class: "button primary", href: address(store, "draw") }, "Draw the floor");
    return {
      element: emptyState("This store has no finished floor yet", "Trace a plan, or start from another.", action),
    };
  }
  return SCREENS[name][1](api, about);
}

async function show() {
  const mine = ++visit;
  const [, store, asked] = location.hash.match(/^#\/store\/([^/]+)\/?(\w*)/) ?? [];
  const name = Object.hasOwn(SCREENS, asked) ? asked : "decide";
  shown = { hash: location.hash, screen: null };
  main.setAttribute("aria-busy", "true");
  main.inert = true;
  let screen;
  try {
    if (store === undefined) showBar();
    screen = await (store === undefined
      ? chainScreen()
      : openStore(decodeURIComponent(store), name, () => mine === visit));
  } catch (error) {
    screen = {
      element: emptyState("This cannot be shown", error.message, h("button", { onclick: show }, "Try again")),
    };
  }
  if (mine !== visit) return;
  shown.screen = screen;
  fill(main, screen.element);
  main.removeAttribute("aria-busy");
  main.inert = false;
  main.focus();
}

window.addEventListener("hashchange", async () => {
  if (shown.screen?.isDirty?.()) {
    const wanted = location.hash;
    history.replaceState(null, "", shown.hash || "#/");
    const options = { stay: "Stay here", leave: "Leave without saving" };
    if ((await choose("You have unsaved changes", "They will be lost if you leave.", options)) !== "leave") return;
    history.replaceState(null, "", wanted);
  }
  show();
});
window.addEventListener("beforeunload", (event) => shown.screen?.isDirty?.() && event.preventDefault());
window.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("input:not([type=checkbox], [type=radio]), select");
  if (!isTyping && !document.querySelector("dialog[open]") && shown.screen?.onKey?.(event)) event.preventDefault();
});
show();
