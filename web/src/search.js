// Sphinx scores a page that mentions a word once like the lesson that teaches it. This breaks the tie.

/** Less than the gap between a word in the text (5 points) and a word in a heading (15). */
const MOST_POINTS = 9;
/** The number of mentions that earns half of those points. */
const HALFWAY = 10;

export function rankSearchByMentions() {
  const { Scorer, COURSE_MENTIONS: mentions } = window;
  if (!Scorer || !mentions) return;
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const stemmer = new window.Stemmer();
  const words = query.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];
  const stems = words.map((word) => stemmer.stemWord(word));
  Scorer.score = ([page, , , , score]) => {
    const counts = stems.map((stem) => Number(mentions[page]?.[stem]) || 0);
    const shares = counts.map((count) => count / (count + HALFWAY) / counts.length);
    return score + MOST_POINTS * shares.reduce((sum, share) => sum + share, 0);
  };
}
