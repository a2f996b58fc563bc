// Shows the frame that was drawn in advance for the setting of an explorer's controls.
import { find, findAll } from "./dom.js";

/** @typedef {{ images: string[], sentence: string }} Frame */

export function connectExplorers() {
  findAll(document, ".ck-explorer").forEach(connect);
}

/** @param {HTMLElement} explorer */
function connect(explorer) {
  /** @type {{ texts: string[][], frames: Frame[][] }} The frames are by draw, then by setting. */
  const { texts, frames } = JSON.parse(find(explorer, "script").textContent);
  const controls = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ (
    findAll(explorer, "input, select")
  );
  const newDraws = explorer.querySelector("button");
  const readout = find(explorer, ".ck-readout");
  /** @type {Map<string, Promise<HTMLImageElement>>} */
  const loads = new Map();
  let [draw, requested, shown] = [0, 0, 0];

  const setting = () => controls.map((control) => Number(control.value));

  /** @param {string} name */
  function address(name) {
    return `${explorer.dataset.assets}/${name}`;
  }

  /** @param {number[]} indices */
  function frameAt(indices, ofDraw = draw) {
    const position = indices.reduce((before, index, i) => before * texts[i].length + index, 0);
    return frames[ofDraw][position];
  }

  /** @param {string} name */
  function load(name) {
    if (!loads.has(name)) {
      const image = Object.assign(new Image(), { src: address(name) });
      const loading = image.decode().then(() => image);
      loading.catch(() => loads.delete(name));
      loads.set(name, loading);
    }
    return loads.get(name);
  }

  /** @param {number} reach How many steps of each control to load ahead. */
  function loadNeighbours(reach) {
    const here = setting();
    for (const [i, index] of here.entries()) {
      const last = Math.min(index + reach, texts[i].length - 1);
      for (let other = Math.max(index - reach, 0); other <= last; other++) {
        frameAt(here.with(i, other)).images.forEach(load);
      }
    }
    frameAt(here, (draw + 1) % frames.length).images.forEach(load);
  }

  function labelSliders() {
    for (const [i, control] of controls.entries()) {
      if (control.type !== "range" || !control.nextElementSibling) continue;
      const text = texts[i][Number(control.value)];
      control.setAttribute("aria-valuetext", text);
      control.nextElementSibling.textContent = text;
    }
  }

  // The old frame stays until all of the new one has arrived. A late one never replaces a newer.
  async function show() {
    const [turn, frame] = [++requested, frameAt(setting())];
    labelSliders();
    const results = await Promise.allSettled(frame.images.map(load));
    if (turn < shown) return;
    shown = turn;
    if (results.some(({ status }) => status === "rejected")) {
      readout.textContent =
        "The picture for this setting did not load, so the one shown is out of date. " +
        "Check your connection.";
      return;
    }
    findAll(explorer, "img", HTMLImageElement).forEach((image, i) => {
      image.src = address(frame.images[i]);
      image.alt = `${image.dataset.title}. ${frame.sentence}`;
    });
    readout.textContent = frame.sentence;
    if (turn === requested) loadNeighbours(2);
  }

  explorer.addEventListener("input", show);
  newDraws?.addEventListener("click", () => {
    draw = (draw + 1) % frames.length;
    void show();
  });
  new IntersectionObserver((entries) => {
    if (entries.some((entry) => entry.isIntersecting)) loadNeighbours(1);
  }).observe(explorer);
  labelSliders();
  for (const control of [...controls, newDraws]) control?.removeAttribute("disabled");
}
