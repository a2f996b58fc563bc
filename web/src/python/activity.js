// Says what Python is doing, with a bar while it loads and a button that stops it.
import { button, make } from "../dom.js";
import * as python from "./client.js";

export class Activity {
  #words = make("span", { role: "status" });
  #bar = make("progress", { hidden: true, ariaLabel: "Python's progress" });
  #stop = Object.assign(button("Stop", python.stop), { hidden: true });
  #jobs = 0;
  #nextInFocus;
  element = make("div", { className: "ck-activity" }, this.#stop, this.#bar, this.#words);

  /** @param {() => HTMLElement} nextInFocus Where the focus goes when the Stop button leaves. */
  constructor(nextInFocus) {
    this.#nextInFocus = nextInFocus;
  }

  /** @param {string} text */
  say(text) {
    this.#words.textContent = text;
  }

  /** Takes away a message about something that is over. */
  clear() {
    if (this.#jobs === 0) this.say("");
  }

  /**
   * Resolves to the job's result or, once the reason is shown, to undefined.
   * @template Result
   * @param {(onStatus: python.OnStatus) => Promise<Result>} job
   */
  async during(job) {
    let hasSpoken = false;
    let ending = "";
    this.#jobs++;
    try {
      return await job((text, share) => {
        hasSpoken = true;
        this.#show(text, share);
      });
    } catch (error) {
      if (!(error instanceof python.NoReply)) throw error;
      ending = error.message;
    } finally {
      if (--this.#jobs === 0) {
        if (hasSpoken || ending) this.say(ending);
        if (document.activeElement === this.#stop) this.#nextInFocus().focus();
        this.#bar.hidden = this.#stop.hidden = true;
      }
    }
  }

  /** @type {python.OnStatus} */
  #show = (text, share) => {
    this.say(text);
    this.#bar.hidden = this.#stop.hidden = false;
    if (share === undefined) this.#bar.removeAttribute("value");
    else this.#bar.value = share;
  };
}
