"""Who was late, and what it costs. Only the LMS's word counts, never a student's clock.

A student may have several due dates: the class's, an extension of their own, and the one that the
LMS holds for them. The latest counts, so that being granted time never harms anyone.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime, timedelta

from coursekit.errors import listed
from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.collecting.inbox import Sender
from coursekit.teaching.lms.canvas import anonymous_upload
from coursekit.teaching.marking.results import ATTENTION, EXCUSED, GRADED, Result
from coursekit.teaching.setting.key_file import Key

_NOTES = {
    "unknown": (
        "For {count} of the submissions ({ids}) the download does not say when they came, so they "
        "are not marked late. With Moodle, give as --roster a grading worksheet that was "
        "downloaded after they handed in."
    ),
    "no due date": "The assignment has a penalty and no due date. Set one with the action extend.",
    "undated": "The download marks {count} as late without a time, so each pays for one day.",
    "waived": (
        "The download marks {count} with an extension as late, without a time. They are taken to "
        "have met the new date."
    ),
    "extended there": "The LMS has a later due date than ours for {ids}, and its date was used.",
    "late only there": "The LMS calls {ids} late, but by the due date here they are on time.",
    "late only here": (
        "By the due date here {ids} handed in late, but the LMS does not call them late. If it is "
        "right, give them an extension."
    ),
    "extensions unknown": (
        "The download does not say who has another due date in the LMS. If any of {ids} has, give "
        "them an extension here too."
    ),
}


def charge_lateness(results: list[Result], key: Key, extensions: Mapping[str, str]) -> list[str]:
    """Return notes for the instructor.

    `extensions` maps a plain ID, or "" for the class, to a new due date, or to "" for no limit.
    """
    cases = defaultdict(list)
    for result in (each for each in results if each.submission):
        for case in _judge(result, key, extensions):
            if result.status != EXCUSED:
                cases[case].append(result.id)
    return [
        note.format(count=len(cases[case]), ids=listed(cases[case], most=20))
        for case, note in _NOTES.items()
        if case in cases
    ]


def _judge(result: Result, key: Key, extensions: Mapping[str, str]) -> list[str]:
    """Settle one result's lateness. Return the names of the notes that it calls for."""
    rules, lms = key.rules, _lms_word(result)
    granted = [extensions[each] for each in ("", plain_id(result.id)) if each in extensions]
    ours = [
        datetime.fromisoformat(each) for each in [extensions.get("", rules.due), *granted] if each
    ]
    due = max(filter(None, [*ours, lms.due]), default=None)
    cases, days = [], 1
    if "" in granted:
        result.is_late = False
        result.messages.append("No due date applies to you.")
    elif lms.time and due and (ours or lms.is_late is None):
        overdue = lms.time - due
        result.is_late, days = overdue > timedelta(0), math.ceil(overdue / timedelta(days=1))
        cases += _differences(result, lms, max(ours, default=due))
    elif granted:
        result.is_late = False
        cases += ["waived"] if lms.is_late else []
    else:
        result.is_late = lms.is_late
        if lms.is_late and rules.late_penalty_percent_per_day and result.marks:
            cases.append("undated")
    if due and "" not in granted and (granted or (ours and due > max(ours))):
        result.messages.append(f"Due {due:%Y-%m-%d %H:%M}.")
    if result.is_late is None and result.status != ATTENTION and (rules.has_penalty or rules.due):
        cases.append("no due date" if lms.time else "unknown")
    if result.is_late and rules.has_penalty and result.marks and result.status != EXCUSED:
        _charge(result, key, days)
    return cases


def _differences(result: Result, lms: Sender, our_due: datetime) -> list[str]:
    cases = ["extended there"] if lms.due and lms.due > our_due else []
    if lms.is_late is not None and lms.is_late != result.is_late:
        cases.append("late only there" if lms.is_late else "late only here")
    elif result.is_late and lms.is_late is None and lms.due is None:
        cases.append("extensions unknown")
    return cases


def _lms_word(result: Result) -> Sender:
    if sender := result.submission and result.submission.file.sender:
        return sender
    anonymous = anonymous_upload(result.file)
    return Sender("", "", "", is_late=anonymous[0] if anonymous else None)


def _charge(result: Result, key: Key, days: int) -> None:
    daily = key.rules.late_penalty_percent_per_day
    percent = min(key.rules.late_penalty_percent + days * daily, 100)
    earned = sum(mark.points or 0 for mark in result.marks)
    result.penalty = round(min(key.points * percent / 100, earned), 6)
    by = f" by {days} {'day' if days == 1 else 'days'} begun" if daily else ""
    if result.status == GRADED:
        result.messages.append(f"Late{by}, which costs {percent:g}% of the assignment's points.")
