// What other scripts put on the page.

/** Written for each site by coursekit/publishing/staging.py. */
interface Course {
  replies: Record<string, string>;
  /** The names of each lesson's exercises, by the lesson's file name without its suffix. */
  lessons: Record<string, string[]>;
  titles: Record<string, string>;
  hasPython: boolean;
}

interface Window {
  COURSE: Course;
  /** How often each page uses each word's stem. Only the search page has it. */
  COURSE_MENTIONS?: Record<string, Record<string, number>>;
  courseEditor?: typeof import("./editors/codemirror.js");
  MathJax?: {
    startup?: { promise?: Promise<void> };
    typeset?: (elements: Element[]) => void;
    typesetClear?: (elements: Element[]) => void;
  };
  /** Sphinx's search. A result is a page's name, title, anchor, description and score. */
  Scorer?: { score?: (result: [string, string, string, string, number]) => number };
  Stemmer: new () => { stemWord: (word: string) => string };
}
