// One marker's view of the answers: their own decisions, and what the others have said.
import { identityOf, saySame, UNDECIDED } from "./decisions.js";
import { Drafts } from "./drafts.js";

/**
 * @import { Address, Decision, Opinion } from "./decisions.js"
 * @typedef {Address & { text: string, variant: number, opinions: Opinion[], ruling: number | null }} Answer
 */

export class Marker {
  /**
   * @param {string} key
   * @param {string} name
   */
  constructor(key, name) {
    this.name = name;
    this.drafts = new Drafts(key, name);
  }

  /** @param {Opinion} opinion */
  #isOwn({ marker }) {
    return identityOf(marker) === identityOf(this.name);
  }

  /**
   * The later of this browser's draft and what was graded in, perhaps from another computer.
   * @param {Address & { opinions?: Opinion[] }} answer
   * @returns {Decision}
   */
  decision(answer) {
    const known = [answer.opinions?.find((each) => this.#isOwn(each)), this.drafts.read(answer)];
    const latest = known.filter((each) => !!each).sort((a, b) => a.time - b.time);
    const { points, note, ticks, isFinal, time } = latest.at(-1) ?? UNDECIDED;
    return { points, note, ticks, isFinal, time };
  }

  /**
   * @param {Answer} answer
   * @param {Partial<Decision>} changes
   */
  decide(answer, changes) {
    const before = this.decision(answer);
    if (saySame(before, { ...before, ...changes })) return;
    // Later than the one that it replaces, even if another computer's clock was ahead.
    const time = Math.max(Date.now(), before.time + 1);
    this.drafts.write(answer, { ...before, ...changes, time });
  }

  /** @param {Answer} answer */
  others(answer) {
    return answer.opinions.filter((opinion) => !this.#isOwn(opinion));
  }

  /**
   * Whether nobody has given it points, or the markers disagree and nobody has settled it.
   * @param {Answer} answer
   */
  needsMark(answer) {
    if (answer.ruling !== null) return false;
    const given = [...this.others(answer), this.decision(answer)].filter((d) => d.points !== null);
    const final = given.filter((decision) => decision.isFinal);
    return new Set((final.length ? final : given).map(({ points }) => points)).size !== 1;
  }

  /**
   * All that this marker has decided, and nothing else.
   * @param {Answer[]} answers
   * @returns {[Address, Decision][]}
   */
  decisions(answers) {
    const all = [...this.drafts.addresses(), ...answers];
    const distinct = new Map(all.map((a) => [JSON.stringify([a.question, a.id, a.stamp]), a]));
    return [...distinct.values()]
      .map((answer) => /** @type {[Address, Decision]} */ ([answer, this.decision(answer)]))
      .filter(([, decision]) => decision.time > 0);
  }
}
