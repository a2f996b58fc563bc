// An editor with its buttons and its output. What is typed is kept at once.
const courseWorkbench = (() => {
  let count = 0;

  function plainEditor(parent, { code, attributes, onChange, onFocus }) {
    const box = courseParts.make("textarea", { value: code, rows: 8, spellcheck: false, onfocus: onFocus });
    box.oninput = () => onChange(box.value);
    Object.entries(attributes).forEach((pair) => box.setAttribute(...pair));
    parent.append(box);
    return { focus: () => box.focus(), read: () => box.value, write: (text) => onChange((box.value = text)) };
  }

  // `run(code, onStatus)` resolves to a reply with `outputs`, which `onReply` sees too.
  async function open(place, { id, start, label, action, need, help = "", run, onReply = () => {}, onEdit = () => {}, onReset = () => {} }) {
    const { make, button, replaceContent } = courseParts;
    const [store, activity] = [courseParts.kept("code", id), courseParts.activity()];
    const [frame, output] = [make("div", { className: "ck-editor" }), make("div", { className: "ck-output mathjax_ignore", ariaLive: "polite" })];
    const keys = make("small", { id: `ck-keys-${++count}` }, `${help} Shift+Enter runs. Esc, then Tab, leaves the editor.`);
    const [go, reset] = [button(action, submit, "ck-main"), button("Reset", startAgain)];
    let [isBusy, beforeReset] = [false, null];

    async function submit() {
      if (isBusy) return;
      go.ariaDisabled = isBusy = true;
      const code = editor.read();
      onEdit();
      const reply = await activity.during((onStatus) => run(code, onStatus));
      go.ariaDisabled = isBusy = false;
      replaceContent(output, ...courseParts.outputs(reply?.outputs ?? [], reply?.alt));
      if (reply) onReply(reply);
    }

    function startAgain() {
      const code = editor.read();
      editor.write(beforeReset ?? start);
      if (code !== start) [beforeReset, reset.textContent] = [code, "Undo reset"];
      replaceContent(output);
      onReset();
    }

    function onChange(code) {
      [beforeReset, reset.textContent] = [null, "Reset"];
      if (!store.write(code === start ? null : code)) activity.say("This browser cannot keep your code. Copy it before you leave.");
      onEdit();
    }

    const create = (await coursePython.loadEditor()) ? courseEditor.create : plainEditor;
    place.append(make("div", { className: "ck-bench mathjax_ignore" }, frame, make("div", { className: "ck-buttons" }, go, reset, keys), activity.element, output));
    const editor = create(frame, {
      code: store.read() ?? start,
      attributes: { "aria-label": label, "aria-describedby": keys.id, tabindex: "0" },
      onChange,
      onFocus: () => activity.during((onStatus) => coursePython.warm(need, onStatus)),
      onRun: submit,
    });
    return { focus: editor.focus, read: editor.read, clear: () => replaceContent(output), say: activity.say, output };
  }

  return { open };
})();
