// Pieces that several scripts put on the page.
const courseParts = (() => {
  function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  const button = (text, onclick, className = "") => make("button", { type: "button", onclick, className }, text);
  const markup = (html) => document.createRange().createContextualFragment(html);

  function replaceContent(element, ...content) {
    window.MathJax?.typesetClear?.([element]);
    element.replaceChildren(...content);
    window.MathJax?.typeset?.([element]);
    courseKeyboard.reachScrollingParts();
  }

  // Only pandas and the course's own classes send HTML, and they escape what they hold.
  function outputs(list, alt = "A figure that the code drew") {
    return list.map(({ kind, content }) => {
      if (kind === "html") return make("div", { className: "ck-table" }, markup(content));
      if (kind === "png") return make("img", { src: `data:image/png;base64,${content}`, alt });
      return make("pre", { className: `ck-${kind}` }, content);
    });
  }

  // Says what Python is doing, with a bar while it loads and a button that stops it.
  function activity() {
    const words = make("span", { role: "status" });
    const bar = make("progress", { hidden: true, ariaLabel: "Python's progress" });
    const stop = Object.assign(button("Stop", () => coursePython.stop()), { hidden: true });
    const element = make("div", { className: "ck-activity" }, stop, bar, words);
    let jobs = 0;

    function onStatus(text, share) {
      words.textContent = text;
      bar.hidden = stop.hidden = false;
      if (share === undefined) bar.removeAttribute("value");
      else bar.value = share;
    }

    // Resolves to the job's result or, once the reason is shown, to undefined.
    async function during(job) {
      let ending = "";
      jobs++;
      try {
        return await job(onStatus);
      } catch (error) {
        ending = error.message;
      } finally {
        if (!--jobs) {
          words.textContent = ending;
          bar.hidden = stop.hidden = true;
        }
      }
    }
    return { element, during, say: (text) => (words.textContent = text) };
  }

  // What a student typed, kept for each page. `write` says whether it could be kept.
  function kept(kind, id) {
    const name = `coursekit-${kind}-v1:${location.pathname.replace(/\.html$/, "")}:${id}`;
    return {
      read: () => localStorage.getItem(name),
      write(text) {
        try {
          if (text === null) localStorage.removeItem(name);
          else localStorage.setItem(name, text);
          return !localStorage.forgets;
        } catch {
          return false;
        }
      },
    };
  }

  return { make, button, markup, replaceContent, outputs, activity, kept };
})();
