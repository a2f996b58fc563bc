"""QTI 1.2 for Canvas's Classic Quizzes, in the shape of Canvas's own exports."""

from xml.etree.ElementTree import Element

from coursekit.exercises.answers import takes_one
from coursekit.exercises.markup import inline_html, with_mathml
from coursekit.exercises.statement import Statement
from coursekit.teaching.exporting.shared import (
    Export,
    Part,
    child,
    digits,
    no_code_runs,
    parts_of,
    quiz_html,
    quiz_material,
    xml_bytes,
)
from coursekit.teaching.setting.key_file import Key, KeyQuestion, Variant
from coursekit.wheel import zipped

_RESPONSE = {"respident": "response1"}


def export(key: Key, versions: int) -> Export:
    made = Export("In the course's settings, import canvas.zip as a QTI .zip file.")
    made.take(key, no_code_runs)
    made.note_late_rules(key)
    made.general_note("Canvas has no hints. Replies to numeric slips follow any wrong answer.")
    for number, question in made.questions:
        for difference in _differences(question, key):
            made.note(number, question, difference)
    files: dict[str, bytes] = {}
    manifest = Element("manifest", identifier=f"m{key.id}")
    manifest.set("xmlns", "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1")
    about = child(manifest, "metadata")
    child(about, "schema", "IMS Content")
    child(about, "schemaversion", "1.1.3")
    child(manifest, "organizations")
    listing, linked = child(manifest, "resources"), dict[str, bytes]()
    for version in range(versions):
        name = f"a{key.id}v{version + 1}"
        title = f"{key.title} (version {version + 1})" if versions > 1 else key.title
        quiz, settings = f"{name}/{name}.xml", f"{name}/assessment_meta.xml"
        files[quiz] = xml_bytes(_quiz(made, name, title, version, linked))
        files[settings] = xml_bytes(_settings(made, name, title))
        resource = _resource(listing, name, "imsqti_xmlv1p2", quiz)
        child(resource, "dependency", identifierref=f"{name}s")
        kind = "associatedcontent/imscc_xmlv1p1/learning-application-resource"
        _resource(listing, f"{name}s", kind, settings).set("href", settings)
    for index, (name, content) in enumerate(linked.items()):
        path = f"files/{name}"
        files[path] = content
        _resource(listing, f"f{key.id}n{index}", "webcontent", path).set("href", path)
    made.files["canvas.zip"] = zipped(files | {"imsmanifest.xml": xml_bytes(manifest)})
    return made


def _differences(question: KeyQuestion, key: Key) -> list[str]:
    marking, found = question.variants[0].marking, []
    if question.kind == "array":
        found.append(
            "has ONE variant a quiz, as an item for each number with its share of the points. "
            "Canvas cannot draw several items together; --versions N gives N quizzes that differ"
        )
    if "options" in marking["form"] and not takes_one(marking["form"]):
        found.append("earns part of its points there, by Canvas's own rule for several answers")
    if question.kind in ("number", "array"):
        if key.rules.slip_percent:
            found.append("gives nothing for a slip there")
        parts = (part for variant in question.variants for part in parts_of(variant.marking))
        if any(abs(round(part.answer, 4) - part.answer) > part.tolerance for part in parts):
            found.append("needs more than four decimals, which Canvas may round away; try it first")
    return found


def _resource(listing: Element, name: str, kind: str, path: str) -> Element:
    resource = child(listing, "resource", identifier=name, type=kind)
    child(resource, "file", href=path)
    return resource


def _settings(made: Export, name: str, title: str) -> Element:
    quiz = Element("quiz", identifier=name, xmlns="http://canvas.instructure.com/xsd/cccv1p0")
    child(quiz, "title", title)
    child(quiz, "shuffle_answers", "false")
    child(quiz, "quiz_type", "assignment")
    child(quiz, "points_possible", digits(sum(question.points for _, question in made.questions)))
    child(quiz, "allowed_attempts", 1)
    child(quiz, "available", "false")
    return quiz


def _quiz(made: Export, name: str, title: str, version: int, linked: dict[str, bytes]) -> Element:
    root = Element("questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2")
    top = child(child(root, "assessment", ident=name, title=title), "section", ident="root_section")
    for number, question in made.questions:
        variants, parent = list(enumerate(question.variants, 1)), top
        if question.kind == "array":
            variants = [variants[version % len(variants)]]
        else:
            parent = child(top, "section", ident=f"{name}g{number}", title=question.title)
            selection = child(parent, "selection_ordering/selection")
            child(selection, "selection_number", 1)
            child(selection, "selection_extension/points_per_item", digits(question.points))
        for index, variant in variants:
            stem = f"{name[1:7]}-q{number}-v{index}"
            html, files = quiz_material(variant, stem, "$IMS-CC-FILEBASE$/files")
            linked |= files
            _items(parent, f"{name}q{number}v{index}", question, variant, html)
    return root


def _items(parent: Element, name: str, question: KeyQuestion, variant: Variant, html: str) -> None:
    marking = variant.marking
    after = {
        "general_fb": quiz_html(variant.solution),
        "correct_fb": inline_html(marking["praise"]),
    }
    if question.kind == "written":
        item = _Item(
            parent, name, question.title, "essay", question.points, html, after["general_fb"]
        )
        item.text_box()
    elif "options" in marking["form"]:
        kind = "multiple_choice" if takes_one(marking["form"]) else "multiple_answers"
        item = _Item(parent, name, question.title, kind, question.points, html, after["general_fb"])
        item.options(variant, after["correct_fb"])
    else:
        parts = parts_of(marking)
        for index, part in enumerate(parts, 1):
            asked = f"<p><strong>In this box, give only: {part.label}</strong></p>" * bool(
                part.label
            )
            title = f"{question.title} ({index} of {len(parts)})" if part.label else question.title
            share, solution = (
                question.points / len(parts),
                after["general_fb"] * (index == len(parts)),
            )
            item = _Item(
                parent, f"{name}p{index}", title, "numerical", share, html + asked, solution
            )
            item.number(part, after["correct_fb"] * (len(parts) == 1))


def _material(parent: Element, html: str) -> None:
    child(parent, "material/mattext", with_mathml(html), texttype="text/html")


class _Item:
    """One question of a quiz. Its conditions are tried in the order in which they are added."""

    def __init__(
        self,
        parent: Element,
        name: str,
        title: str,
        kind: str,
        points: float,
        html: str,
        solution: str,
    ) -> None:
        self._item = child(parent, "item", ident=name, title=title)
        fields = child(self._item, "itemmetadata/qtimetadata")
        for label, entry in (
            ("question_type", f"{kind}_question"),
            ("points_possible", digits(points)),
        ):
            field = child(fields, "qtimetadatafield")
            child(field, "fieldlabel", label)
            child(field, "fieldentry", entry)
        self._shown = child(self._item, "presentation")
        _material(self._shown, f"<div>{html}</div>")
        self._rules = child(self._item, "resprocessing")
        score = {"maxvalue": "100", "minvalue": "0", "varname": "SCORE", "vartype": "Decimal"}
        child(self._rules, "outcomes/decvar", **score)
        if solution:
            child(self._condition("general_fb", solution), "other")

    def text_box(self, **kind: str) -> None:
        response = child(self._shown, "response_str", ident="response1", rcardinality="Single")
        child(child(response, "render_fib", **kind), "response_label", ident="answer1")

    def number(self, part: Part, praise: str) -> None:
        """Canvas marks every numeric answer that it is given as right, so a slip is never one."""
        self.text_box(fibtype="Decimal")
        either = child(self._condition("correct_fb", praise, is_right=True), "or")
        child(either, "varequal", digits(part.answer), **_RESPONSE)
        both = child(either, "and")
        child(both, "vargte", digits(part.answer - part.tolerance), **_RESPONSE)
        child(both, "varlte", digits(part.answer + part.tolerance), **_RESPONSE)
        replies = (f"<p>If you got {v:.4g}: {inline_html(reply)}</p>" for v, _, reply in part.slips)
        if part.slips:
            child(self._condition("general_incorrect_fb", "".join(replies)), "other")

    def options(self, variant: Variant, praise: str) -> None:
        marking, options = variant.marking, Statement(**variant.statement).options
        is_single = takes_one(marking["form"])
        count = "Single" if is_single else "Multiple"
        response = child(self._shown, "response_lid", ident="response1", rcardinality=count)
        choices = child(response, "render_choice")
        names = {letter: str(1001 + index) for index, letter in enumerate(options)}
        for letter, text in options.items():
            label = child(choices, "response_label", ident=names[letter])
            _material(label, f"{letter}. {inline_html(text)}")
        for letter, reply in marking["replies"].items():
            chosen = self._condition(f"{names[letter]}_fb", inline_html(reply))
            child(chosen, "varequal", names[letter], **_RESPONSE)
        right = self._condition("correct_fb", praise, is_right=True)
        every = right if is_single else child(right, "and")
        for letter, name in names.items():
            if letter in marking["answer"]:
                child(every, "varequal", name, **_RESPONSE)
            elif not is_single:
                child(every, "not/varequal", name, **_RESPONSE)

    def _condition(self, feedback: str, html: str, is_right: bool = False) -> Element:
        condition = child(self._rules, "respcondition", **{"continue": "No" if is_right else "Yes"})
        test = child(condition, "conditionvar")
        if is_right:
            child(condition, "setvar", 100, action="Set", varname="SCORE")
        if html:
            child(condition, "displayfeedback", feedbacktype="Response", linkrefid=feedback)
            _material(child(child(self._item, "itemfeedback", ident=feedback), "flow_mat"), html)
        return test
