// An editor with its buttons and its output, which is marked as soon as it no longer fits the code.
import { button, make } from "../dom.js";
import { markOutOfDate, rendered, replaceContent } from "../outputs.js";
import { Activity } from "../python/activity.js";
import * as python from "../python/client.js";
import { Draft } from "../state/store.js";
import { loadEditor } from "./editor.js";
import { KeptCode } from "./kept-code.js";

/**
 * @typedef {object} WorkbenchOptions
 * @property {string} place The name under which the code is stored.
 * @property {string} start
 * @property {string} label
 * @property {"Run" | "Check"} action
 * @property {python.Need} need
 * @property {string} [help]
 * @property {(code: string, onStatus: python.OnStatus) => Promise<python.Reply>} run
 * @property {() => string} [codeAbove] The other code on which the output depends.
 * @property {(reply: python.Reply, isCurrent: boolean) => void} [onReply]
 * @property {() => void} [onChange] The code has changed, or is about to be run again.
 * @property {() => void} [onReset]
 *
 * @typedef {Awaited<ReturnType<typeof openWorkbench>>} Workbench
 */

const KEYS = "To leave the editor by keyboard, press Esc and then Tab.";
const NOTHING_SHOWN = "The code ran. To see a value, put it on the last line or use print().";
let opened = 0;

/**
 * @param {HTMLElement} parent
 * @param {WorkbenchOptions} options
 */
export async function openWorkbench(parent, options) {
  const { start, action, help = "", codeAbove = () => "", onChange = () => {} } = options;
  const createEditor = await loadEditor();
  const draft = new Draft("code", options.place);
  const frame = make("div", { className: "ck-editor" });
  const output = make("div", { className: "ck-output mathjax_ignore", ariaLive: "polite" });
  const advice = `${help} Shift+Enter does the same as ${action}. ${KEYS}`.trim();
  const keys = make("small", { id: `ck-keys-${++opened}` }, advice);
  const runButton = button(action, submit, "ck-main");
  const buttons = make("div", { className: "ck-buttons" }, runButton, button("Reset", reset));
  const activity = new Activity(() => runButton);
  const element = make("div", { className: "ck-bench mathjax_ignore" }, frame, buttons, keys);
  parent.append(element);

  const editor = createEditor(frame, {
    code: draft.read() ?? start,
    attributes: { "aria-label": options.label, "aria-describedby": keys.id, tabindex: "0" },
    onChange: () => kept.keep(),
    onFocus: () => activity.during((onStatus) => python.warm(options.need, onStatus)),
    onRun: submit,
  });
  const kept = new KeptCode(draft, start, editor, () => {
    activity.clear();
    markIfOutOfDate();
    onChange();
  });
  element.append(activity.element, output, kept.element);

  /** @type {{ code: string, above: string } | null} What gave the output that is shown. */
  let source = null;
  /** @type {string | null} The code that Python is working on. */
  let running = null;
  let isWantedAgain = false;

  function whyOutOfDate() {
    if (source && source.code !== editor.read()) {
      return `this came from an earlier version of the code. Press ${action} to renew it.`;
    }
    if (source && source.above !== codeAbove()) {
      return `a cell above has changed since this ran. Press ${action} to renew it.`;
    }
    return "";
  }

  function markIfOutOfDate() {
    markOutOfDate(output, output.hasChildNodes() ? whyOutOfDate() : "");
  }

  function clearOutput() {
    source = null;
    replaceContent(output);
    output.classList.remove("ck-stale");
  }

  async function submit() {
    const asked = { code: editor.read(), above: codeAbove() };
    if (running !== null) {
      // A double click runs the code once, but a request to run new code must not be lost.
      isWantedAgain = asked.code !== running;
      return;
    }
    running = asked.code;
    runButton.ariaDisabled = "true";
    onChange();
    let reply;
    try {
      reply = await activity.during((onStatus) => options.run(asked.code, onStatus));
    } finally {
      running = null;
      runButton.ariaDisabled = "false";
    }
    if (reply) {
      clearOutput();
      source = asked;
      replaceContent(output, ...rendered(reply.outputs, reply.alt));
      markIfOutOfDate();
      if (action === "Run" && !reply.outputs.length && !whyOutOfDate()) activity.say(NOTHING_SHOWN);
      options.onReply?.(reply, !whyOutOfDate());
    }
    const runsAgain = reply && isWantedAgain;
    isWantedAgain = false;
    if (runsAgain) await submit();
  }

  function reset() {
    if (kept.reset()) activity.say("Your own code is kept below, under “Earlier versions”.");
    clearOutput();
    options.onReset?.();
  }

  /** @param {string} code */
  const write = (code) => kept.replaceWith(code);
  return { focus: editor.focus, write, activity, buttons, output, clearOutput, markIfOutOfDate };
}
