// An exercise that asks for a function, which Python checks.
import { find, make } from "../dom.js";
import { openWorkbench } from "../editors/workbench.js";
import * as python from "../python/client.js";
import { dropVerdict, showVerdict } from "./verdict.js";

const CHANGED_MEANWHILE =
  "You changed the code while it was being checked, so there is no verdict. Press Check again.";

/** @param {HTMLElement} card */
export async function connectFunction(card) {
  const parent = find(card, ".ck-function");
  const name = card.dataset.name ?? "";
  const { key: keyAddress = "", signature } = parent.dataset;
  const verdict = make("div", { className: "ck-reply mathjax_ignore", role: "status" });
  const workbench = await openWorkbench(parent, {
    place: name,
    start: `def ${signature}:\n    return ...\n`,
    label: `Python code of ${signature}`,
    action: "Check",
    need: "check",
    help: "NumPy is ready as np.",
    async run(code, onStatus) {
      const key = JSON.parse(await (await python.fetched(keyAddress)).text());
      return python.ask("check", { code, key }, { need: python.needOf(code, "check"), onStatus });
    },
    onReply({ status, html }, isCurrent) {
      if (isCurrent) showVerdict(verdict, name, { status, html });
      else workbench.activity.say(CHANGED_MEANWHILE);
    },
    onChange: () => dropVerdict(verdict),
  });
  workbench.activity.element.after(verdict);
  find(card, ".ck-elsewhere span").textContent = "You can also write it in";
}
