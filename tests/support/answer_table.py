"""The answers on which the Python and the JavaScript checker must agree.

Each row is a question, what is typed in its boxes or ticked, the status, and part of the reply.
"""

import numpy as np

from coursekit.exercises import Choice, MultipleChoice, Number, Numbers, Right, Slip, Wrong

_TEXTS = {"prompt": "", "hints": [], "solution": ""}
_OPTIONS = [Wrong("Bias", "OLS stays unbiased."), Right("Spread"), Wrong("Fit", "R² is unharmed.")]
_QUESTIONS = {
    "share": Number(answer=0.35, slips=[Slip(0.65, "The rest.")], praise="A third.", **_TEXTS),
    "percent": Number(answer=35.0, decimals=1, percent=True, **_TEXTS),
    "large": Number(answer=-1234.5, decimals=1, **_TEXTS),
    "count": Number(answer=400, **_TEXTS),
    "pair": Numbers(
        answer=[1.5, -2.0], labels=["low", "high"], slips=[Slip([-2, 1.5], "Swapped.")], **_TEXTS
    ),
    "matrix": Numbers(answer=np.array([[1.0, 2], [3, 4]]), **_TEXTS),
    "one": Choice(options=_OPTIONS, **_TEXTS),
    "several": MultipleChoice(options=[*_OPTIONS, Right("Power", "Think of tests.")], **_TEXTS),
}
KEYS = {name: question.key() for name, question in _QUESTIONS.items()}

ROWS = [
    *(
        ("share", [text], "correct", "Correct. A third.")
        for text in ["0.35", " .35 ", "0,35", "35%", "35 %", "+3.5e-1", "7/20", "0.355", "0.345"]
    ),
    *(
        ("share", [text], "correct", "Correct.")
        for text in [
            "t = 0.35",
            "ρ̂ ≈ 0.35",
            "≈ .35",
            "About 0.35.",
            "$0.35",
            "±0.35",
            "0.35 rows",
            "0.35 m²",
            "0.35 kg CO₂",
            "F(2, 27) = 0,35",
            "R²: 35 per cent",
            "the slope is 0.35 dollars an hour",
            "0.35 percentage points",
        ]
    ),
    *(
        ("share", [text], "malformed", "is not a number")
        for text in [
            "0.35 or 0.65",
            "0.3 to 0.4",
            "0.3-0.4",
            "p < 0.35",
            "not 0.35",
            "0.35 million",
            "0.35 0.65",
            "a = 0.65, b = 0.35",
            "0.65 = 0.35",
            "t != 0.35",
            "0.35 squared",
            "0.35k",
            "0.35 ½",
            "0.35 ²",
            "--0.35",
        ]
    ),
    ("large", ["-$1,234.50"], "correct", "Correct."),
    ("pair", ["low = 1.5", "about –2"], "correct", "Correct."),
    ("share", ["0.65"], "slip", "The rest."),
    ("share", ["0.356"], "wrong", "Close"),
    ("share", ["-0.35"], "wrong", "Check the sign"),
    ("share", ["35"], "wrong", "100 times too large"),
    ("share", ["0"], "wrong", "Not quite"),
    *(("share", [text], "unanswered", "Not answered yet") for text in ["", "  ", "..."]),
    *(
        ("share", [text], "malformed", f"“{text}” is not a number")
        for text in ["nan", "Infinity", "0x10", "1_0", "0.35 or so", "<b>0.35</b>", "$&", "٣", "%"]
    ),
    *(("share", [text], "malformed", "not a finite") for text in ["1/0", "0/0", "1e999"]),
    *(("percent", [text], "correct", "Correct.") for text in ["35", "35%", "35,0"]),
    ("percent", ["0.35"], "wrong", "That is the proportion"),
    *(("large", [text], "correct", "Correct.") for text in ["−1234.5", "-1,234.5", "-1230"]),
    ("large", ["-1,234"], "malformed", "decimal or thousands"),
    ("count", ["400.0"], "correct", "Correct."),
    ("count", ["401"], "wrong", "Not quite"),
    ("pair", ["1,5", "-2"], "correct", "Correct."),
    ("pair", ["-2", "1.5"], "slip", "Swapped."),
    ("pair", ["1.5", "7"], "wrong", "Look again at: high."),
    ("pair", ["1.5"], "malformed", "needs 2 numbers, and the answer has 1"),
    ("pair", ["1.5", "two"], "malformed", "“two” is not a number"),
    ("matrix", ["1", "2", "3", "4"], "correct", "Correct."),
    ("matrix", ["1", "3", "2", "4"], "wrong", "entry (1, 2), entry (2, 1)"),
    ("one", ["B"], "correct", "Correct."),
    ("one", ["A"], "slip", "OLS stays unbiased."),
    ("one", [], "unanswered", "Not answered yet"),
    ("several", ["D", "B"], "correct", "Correct."),
    ("several", ["B"], "wrong", "not everything. Think of tests."),
    ("several", ["D"], "wrong", "not everything."),
    ("several", ["C", "B", "D", "A"], "slip", "About A: OLS stays unbiased."),
]
