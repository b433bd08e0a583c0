// Asking for a new recommendation, and showing the run's progress.
import { guarded } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { button, notice } from "../ui/parts.js";

/** Each stage of a run, with the line of its output at which it begins. */
const STAGES = [
  ["Taking in new exports", /^/],
  ["Searching for the steps that pay", / to refresh$/],
  ["Writing the reports", /^\[\d+\/\d+\] store /],
];

/** `start` asks for a run. The screen is shown afresh when it ends. */
export function runSection(api, decision) {
  const element = h("section", { "aria-label": "Run", class: "run" });

  function showProgress({ lines, seconds }) {
    const reached = Math.max(
      0,
      STAGES.findLastIndex(([, sign]) => lines.some((text) => sign.test(text))),
    );
    const stage = ([name], i) => h("li", { class: i < reached ? "done" : i === reached ? "now" : "soft" }, name);
    fill(
      element,
      h("h2", {}, `Running, ${Math.round(seconds)} s`),
      h("progress", { value: reached + 0.5, max: STAGES.length, "aria-label": "Progress of the run" }),
      h("ol", { class: "stages" }, STAGES.map(stage)),
      h("p", { class: "soft" }, lines.at(-1)),
    );
  }

  function follow(progress) {
    if (progress.state !== "running") return api.reload();
    showProgress(progress);
    const poll = async () => {
      const next = await api.get("progress").catch((error) => fill(element, notice("bad", error.message)));
      if (next && element.isConnected) follow(next);
    };
    return setTimeout(() => element.isConnected && poll(), 700);
  }

  const start = guarded(async () => follow(await api.post("run")));
  const { run, proposal, failure } = decision;
  const isDue = decision.is_due || proposal?.is_due;
  const trouble = failure || (isDue && run.state === "failed" && run.lines.at(-1));
  if (run.state === "running") follow(run);
  else if (isDue || trouble) {
    fill(
      element,
      trouble && notice("bad", `The last run failed. ${trouble}`),
      proposal &&
        !proposal.is_adopted &&
        !trouble &&
        notice("warn", "The store or its data has changed since this was worked out."),
      button(proposal ? "Get a new recommendation" : "Get a recommendation", start, {
        class: !proposal?.is_adopted && "primary",
      }),
    );
  }
  return { element, start };
}
