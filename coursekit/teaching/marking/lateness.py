"""Who was late, and what it costs. Only the LMS's word counts, never a student's clock."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta

from coursekit.teaching.answering.records import plain_id
from coursekit.teaching.lms.canvas import anonymous_upload
from coursekit.teaching.marking.results import ATTENTION, GRADED, Result
from coursekit.teaching.setting.key_file import Key


def charge_lateness(results: list[Result], key: Key, extensions: Mapping[str, str]) -> list[str]:
    """Return notes for the instructor.

    `extensions` maps a plain ID, or "" for the class, to a new due date, or to "" for no limit.
    """
    rules, unknown, undated, waived = key.rules, 0, 0, 0
    for result in (each for each in results if each.submission):
        received, result.is_late = _lms_word(result)
        extension = extensions.get(plain_id(result.id), extensions.get(""))
        due, days = rules.due if extension is None else extension, 1
        if received and due:
            overdue = received - datetime.fromisoformat(due)
            result.is_late, days = overdue > timedelta(0), math.ceil(overdue / timedelta(days=1))
        elif extension is not None:
            waived += bool(result.is_late and extension)
            result.is_late = False
        unknown += result.is_late is None and result.status != ATTENTION
        if result.is_late and rules.has_penalty and result.marks:
            undated += not received
            _charge(result, key, days)
    notes = []
    if unknown and (rules.has_penalty or rules.due):
        notes.append(
            f"For {unknown} of the submissions the download does not say when they came, so they "
            "are not marked late. With Moodle, give the grading worksheet as --roster."
        )
    if (
        not rules.due
        and rules.has_penalty
        and any(r.sender and r.sender.time and r.is_late is None for r in results)
    ):
        notes.append(
            "The assignment has a penalty and no due date. Set one with the action extend."
        )
    if undated and rules.late_penalty_percent_per_day:
        notes.append(
            f"The download marks {undated} as late without a time, so each pays for one day."
        )
    if waived:
        notes.append(
            f"The download marks {waived} with an extension as late, without a time. They are "
            "taken to have met the new date."
        )
    return notes


def _lms_word(result: Result) -> tuple[datetime | None, bool | None]:
    if sender := result.submission and result.submission.file.sender:
        return sender.time, sender.is_late
    anonymous = anonymous_upload(result.file)
    return None, anonymous[0] if anonymous else None


def _charge(result: Result, key: Key, days: int) -> None:
    daily = key.rules.late_penalty_percent_per_day
    percent = min(key.rules.late_penalty_percent + days * daily, 100)
    earned = sum(mark.points or 0 for mark in result.marks)
    result.penalty = round(min(key.points * percent / 100, earned), 6)
    by = f" by {days} day{'s' * (days != 1)} begun" if daily else ""
    if result.status == GRADED:
        result.messages.append(f"Late{by}, which costs {percent:g}% of the assignment's points.")
