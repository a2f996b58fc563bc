"""The `coursekit` command. Each command imports what it needs, so that the others start quickly."""

import argparse
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from coursekit import __version__, resources, spelling, workspace
from coursekit.errors import CourseError, CourseWarning
from coursekit.files import explained

if TYPE_CHECKING:
    from coursekit.teaching.collecting.roster import Roster

Arguments = argparse.Namespace
_ADJUST = "a table of rulings, a file of marks, or a folder of them; it can be repeated"
_ROSTER = "a gradebook export, or a table with a column 'id'"
_ROSTERS = f"{_ROSTER}; repeat it to join Moodle's grading worksheet to one"
_MAXIMUM = "the item's maximum in the LMS, to which the import files are scaled"
_HELP = ("-h", "--help")


def lab(arguments: Arguments) -> int:
    """Open the lessons in JupyterLab. Flags such as --port=9000 are passed on to it."""
    return workspace.open_lab(arguments.folder, arguments.unknown)


def init(arguments: Arguments) -> int:
    """Copy the lessons and data to a folder of your own. No work of yours is ever overwritten."""
    from coursekit import own_copy

    if getattr(arguments, "update", False):
        folder = workspace.find_lessons(arguments.folder)
        if folder is None:
            raise CourseError("There are no lessons here to update. Name their folder.")
        if folder == resources.ROOT / "notebooks":
            raise CourseError("These are the course's own lessons. Name a folder that init made.")
        done = own_copy.copy_into(folder, update=True)
        done.pop(own_copy.KEPT, None)
        for outcome, paths in done.items():
            print(f"{outcome}:", *(path.relative_to(folder) for path in paths), sep="\n  ")
        print(f"{folder} is up to date.")
        return 0
    if arguments.folder is None:
        raise CourseError("Name the folder to copy to, as in: coursekit init my-course")
    written, kept = workspace.copy_course(arguments.folder)
    left = f" {len(kept)} were there already, and are unchanged; see --update." if kept else ""
    print(f"Copied {len(written)} files to {arguments.folder}.{left}")
    print(f"Open them with: coursekit lab {arguments.folder}")
    return 0


def build(arguments: Arguments) -> int:
    """Build the static website."""
    from coursekit.publishing.build import build_site
    from coursekit.publishing.launch import Launchers

    launchers = Launchers(arguments.repository, arguments.branch, arguments.jupyterhub)
    build_site(
        workspace.find_lessons(arguments.folder), arguments.out, launchers, arguments.pyodide
    )
    print(f"Built the site. Open {arguments.out / 'index.html'}")
    if arguments.pyodide:
        print(f"Python needs a web server. To try it: python -m http.server -d {arguments.out}")
    return 0


def exercises(arguments: Arguments) -> int:
    """List the exercises, preview one, or run their self-test."""
    from coursekit.teaching.setting import catalogue

    chosen = catalogue.select(
        arguments.name, arguments.lesson, arguments.kind, arguments.difficulty, arguments.private
    )
    if arguments.self_test:
        return catalogue.self_test(chosen)
    show = (
        catalogue.preview(chosen[0], arguments.seed) if arguments.name else catalogue.table(chosen)
    )
    print(show)
    return 0


def _roster(arguments: Arguments) -> "Roster | None":
    from coursekit.teaching.collecting.roster_file import read_roster

    return read_roster(arguments.roster, arguments.id_column) if arguments.roster else None


def assign(arguments: Arguments) -> int:
    """Make the students' notebooks and the key from an assignment file."""
    from coursekit.teaching.setting.assign import assign
    from coursekit.teaching.setting.assignment_file import read_assignment

    roster = _roster(arguments)
    print(assign(read_assignment(arguments.file), arguments.out, roster, arguments.replace))
    return 0


def grade(arguments: Arguments) -> int:
    """Grade a folder of notebooks, or a zip from Canvas, Moodle, Blackboard or D2L."""
    from coursekit.teaching.collecting.roster_file import read_roster
    from coursekit.teaching.collecting.sandbox import Runner
    from coursekit.teaching.marking.grade import grade

    paths = [arguments.roster] if isinstance(arguments.roster, Path) else arguments.roster or []
    rosters = [read_roster(path, arguments.id_column, for_grading=True) for path in paths]
    runner = None
    if arguments.execute:
        hidden = [arguments.key, arguments.submissions, arguments.out]
        runner = Runner(hidden, arguments.cell_seconds, arguments.unsandboxed)
    options = (
        rosters,
        runner,
        getattr(arguments, "adjust", []),
        getattr(arguments, "maximum", None),
    )
    print(grade(arguments.key, arguments.submissions, arguments.out, *options))
    return 0


def enrol(arguments: Arguments) -> int:
    """Add late students to a key that was assigned with a roster."""
    from coursekit.teaching.collecting.roster import Student
    from coursekit.teaching.setting.enrol import enrol

    roster = _roster(arguments)
    students = roster.students if roster else []
    print(enrol(arguments.key, students + [Student(each, "", [], {}) for each in arguments.ids]))
    return 0


def term(arguments: Arguments) -> int:
    """Join the grades of several assignments into one table."""
    from coursekit.teaching.reporting.term import join_term

    print(join_term(arguments.grades, arguments.out, arguments.weights, arguments.drop_lowest))
    return 0


def export(arguments: Arguments) -> int:
    """Turn an assignment into a Moodle or Canvas quiz, a Gradescope autograder or paper exams."""
    from coursekit.teaching.exporting.export import export

    options = (arguments.versions, arguments.replace, _roster(arguments), arguments.show_marks)
    print(export(arguments.key, arguments.to, arguments.out, *options))
    return 0


def diagnose(arguments: Arguments) -> int:
    """Fit a regression to a file of your own, and report what is wrong with it."""
    from coursekit.data.options import Options
    from coursekit.diagnosis.from_file import diagnose_file, save_page

    options = Options(
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        delimiter=arguments.delimiter,
        decimal=arguments.decimal,
        dates=arguments.dates,
        header=arguments.header,
        missing=arguments.missing,
        codes=arguments.codes,
        first_year=arguments.first_year,
    )
    report = diagnose_file(
        arguments.file,
        arguments.formula,
        arguments.time,
        arguments.cluster,
        options,
        arguments.text,
        arguments.quiet,
    )
    if arguments.html:
        save_page(report, arguments.html, arguments.file)
    print(report)
    print(f"\nWrote {arguments.html}" if arguments.html else "\nFor the plots, add --html FILE.")
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def _parser() -> _Parser:
    parser = _Parser(prog="coursekit", description="What goes wrong in linear regression.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[Arguments], int]) -> Callable[..., object]:
        about = run.__doc__
        sub = commands.add_parser(run.__name__, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(run=run)
        return sub.add_argument

    add = command(lab)
    add("folder", type=Path, nargs="?", help="where the lessons are; by default, found nearby")
    add = command(init)
    add("folder", type=Path, nargs="?", help="with --update, it is found nearby by default")
    add("--update", action="store_true", help="bring in new and corrected lessons")

    add = command(build)
    add("folder", type=Path, nargs="?", help="where the lessons are; by default, found nearby")
    add("--out", type=Path, required=True, help="a new folder, or one from an earlier build")
    add("--pyodide", metavar="DIR", help='run Python in the page: Pyodide\'s folder, or "download"')
    add("--repository", metavar="URL", help="the lessons' public git address; adds Binder links")
    add("--branch", default="main", help="the branch for launch links (default: main)")
    add("--jupyterhub", metavar="URL", help="your hub's address; adds nbgitpuller links")

    add = command(exercises)
    add("name", nargs="?", help="an exercise to preview, with its hints and solution")
    add("--lesson", help="a lesson such as 2-3, or a chapter such as 2")
    add("--kind", help="number, array, choice, multiple, function, diagnosis or written")
    add("--difficulty", help="easy, medium or hard")
    add("--seed", type=int, default=0, help="the variant to preview")
    add("--private", type=Path, metavar="FILE.py", help="use your own exercises instead")
    add("--self-test", action="store_true", help="check that the chosen exercises are fair")

    for run in (assign, grade):
        add = command(run)
        if run is assign:
            add("file", type=Path, help="a TOML file, or a ready one: chapter-1 to chapter-4")
            add("--replace", action="store_true", help="set an earlier key and notebooks aside")
            add("--roster", type=Path, help=_ROSTER)
        else:
            add("key", type=Path, help="the key.json that assign wrote")
            add("submissions", type=Path, help="a folder, or a zip as downloaded")
            add("--adjust", type=Path, action="append", default=[], metavar="PATH", help=_ADJUST)
            add("--roster", type=Path, action="append", help=_ROSTERS)
            add("--maximum", type=float, metavar="POINTS", help=_MAXIMUM)
            add("--execute", action="store_true", help="re-run notebooks that lack their outputs")
            add("--cell-seconds", type=float, default=30, help="time limit a cell (default: 30)")
            add("--unsandboxed", action="store_true", help="execute even without bubblewrap")
        add("--out", type=Path, required=True, help="the folder to write to")
        add("--id-column", metavar="NAME", help="the roster's column of student IDs")

    add = command(enrol)
    add("key", type=Path, help="the key.json that assign wrote")
    add("ids", nargs="*", metavar="ID", help="the new students")
    add("--roster", type=Path, help="or today's class list, of which the new are added")
    add("--id-column", metavar="NAME", help="the roster's column of student IDs")

    add = command(term)
    add("grades", type=Path, nargs="+", help="the folders that grade wrote")
    add("--out", type=Path, required=True, help="the folder to write to")
    add("--weights", type=float, nargs="+", default=[], help="one an assignment (default: equal)")
    add("--drop-lowest", type=int, default=0, metavar="N", help="leave out each student's N worst")

    add = command(export)
    add("key", type=Path, help="the key.json that assign wrote")
    add("--to", required=True, help="moodle, canvas, gradescope or paper")
    add("--out", type=Path, required=True, help="the folder to write to")
    add("--versions", type=int, metavar="N", help="paper exams (default: 2) or Canvas quizzes (1)")
    add("--roster", type=Path, help="for Gradescope, to check whose notebook it is")
    add("--id-column", metavar="NAME", help="the roster's column of student IDs")
    add("--show-marks", metavar="WHEN", help="after_published (default), after_due_date or visible")
    add("--replace", action="store_true", help="set an earlier export aside")

    add = command(diagnose)
    add("file", type=Path, help="text, Excel, Stata, R or SPSS; it may be compressed")
    add("formula", help='such as "log(y) ~ x1 + x2"')
    add("--time", metavar="COLUMN", help="years, quarters or dates; tests for autocorrelation")
    add("--cluster", metavar="COLUMN", help="the groups within which errors may be correlated")
    add("--html", type=Path, metavar="OUT", help="also write the report, with plots, as one page")
    add("--sheet", help="an Excel sheet, a data frame in an R file, or a file in a zip")
    add("--encoding", help="such as cp1250")
    add("--delimiter", help='one character, "tab" or "space"')
    add("--decimal", help='"." or ","')
    add("--dates", help='"day-first" or "month-first"')
    add("--header", type=int, metavar="LINE", help="the line with the column names, from 1")
    add("--missing", action="append", default=[], metavar="WORD", help="another missing mark")
    add("--text", action="append", default=[], metavar="COLUMN", help="keep it as written")
    add("--codes", action="append", default=[], metavar="COLUMN", help="codes, not value labels")
    add("--first-year", type=int, metavar="YEAR", help="the earliest that two digits can mean")
    add("--quiet", action="store_true", help="leave out what was assumed about the file")
    return parser


def _say(kind: str, message: object) -> None:
    print(f"coursekit: {kind}: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    spelling.spell_on_standard_streams(even_in_unicode=True)
    parser = _parser()
    words = list(sys.argv[1:] if argv is None else argv)
    # Everything from lab's first flag on is JupyterLab's, so that "--port 9000" stays together.
    flags = [i for i, word in enumerate(words) if word.startswith("-") and word not in _HELP]
    split = flags[0] if words[:1] == ["lab"] and flags else len(words)
    arguments = parser.parse_args(words[:split], Arguments(unknown=words[split:]))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", CourseWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            return int(arguments.run(arguments))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except CourseError as error:
        _say("error", error)
    except OSError as error:
        _say("error", explained(error))
    except KeyboardInterrupt:
        return 130
    return 1
