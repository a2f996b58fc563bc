// Reads a number as students type it, by the rules of coursekit/exercises/typed_numbers.py.

// Python's \s and \w, which differ from JavaScript's.
const SPACE = String.raw`[\p{White_Space}\x1c-\x1f]`;
const WORD = String.raw`[\p{L}\p{N}_]`;
const LETTER = String.raw`[\p{L}\p{Nl}\p{No}]`;

/** @param {string} source A pattern in which \s has Python's meaning. */
function pattern(source, flags = "iu") {
  return new RegExp(source.replaceAll(String.raw`\s`, SPACE), flags);
}

const DECIMAL = String.raw`[+\-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+\-]?[0-9]+)?`;
const FRACTION = pattern(String.raw`^(${DECIMAL})(?:\s*/\s*(${DECIMAL}))?$`);
const DRESSED = pattern(
  String.raw`^(?:(?:${LETTER}|_)[^=≈:<>!≠≤≥]{0,40}?(?:[=≈:]|\sis\s)\s*)?` +
    String.raw`(?:(?:[=≈~±]|\+/-|about|approx(?:imately|\.)?|around|roughly)\s*)*` +
    String.raw`(?<sign>[+\-])?\s?[$€£]?\s?` +
    String.raw`(?<figure>[+\-]?[.,]?[0-9](?:[0-9.,]*[0-9])?(?:e[+\-]?[0-9]+)?` +
    String.raw`(?:\s*/\s*[+\-]?[0-9.,]+(?:e[+\-]?[0-9]+)?)?)` +
    String.raw`(?<percent>\s*%|\s+per\s?cent(?!${WORD}))?\s?[$€£×]?` +
    String.raw`(?<unit>(?:\s+(?:${LETTER}|[\-/.'])+){1,4})?\.?$`,
);
const CHANGES_THE_NUMBER = pattern(
  String.raw`(?:^|\s|[/\-])(?:or|and|to|not|no|plus|minus|negative|less|more|over|under|least` +
    String.raw`|most|squared|cubed|half|pi|e|k|m|mn|bn` +
    String.raw`|(?:hundred|thousand|million|billion|trillion)(?:th)?s?)(?:$|\s|\.)` +
    // A numeral may follow a letter, as in m², but 2 ½ must not be read as 2.
    String.raw`|(?<!${WORD})\p{N}`,
);
const SPACE_AT_THE_ENDS = pattern(String.raw`^\s+|\s+$`, "gu");

/** Its message is the name of the reply that says why. */
export class Unreadable extends Error {}

/** @param {string} text */
export function stripped(text) {
  return text.replace(SPACE_AT_THE_ENDS, "");
}

/**
 * @param {string} text
 * @param {boolean} wantsPercent
 */
export function readNumber(text, wantsPercent) {
  const dressed = [...text].length < 200 && text.replace(/[−–]/g, "-").match(DRESSED)?.groups;
  if (!dressed || CHANGES_THE_NUMBER.test(dressed.unit ?? "")) throw new Unreadable("not_a_number");
  const digits = (dressed.sign ?? "") + dressed.figure;
  if (/^[+-]?[1-9][0-9]{0,2},[0-9]{3}$/.test(digits)) throw new Unreadable("ambiguous_comma");
  const hasThousands = /^[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?$/.test(digits);
  const parts = digits.replaceAll(",", hasThousands ? "" : ".").match(FRACTION);
  if (!parts) throw new Unreadable("not_a_number");
  const scale = dressed.percent && !wantsPercent ? 100 : 1;
  const value = Number(parts[1]) / Number(parts[2] ?? 1) / scale;
  if (!Number.isFinite(value)) throw new Unreadable("not_finite");
  return value;
}
