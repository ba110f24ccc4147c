"""Which columns are questions, which say who a row is, and which are left out."""

from collections.abc import Mapping

from ..model.fields import quote
from .columns import Column, Role
from .meanings import CODES, YES_OR_NO, guess_meanings, holds_measures, is_worded, read_words
from .sheets import Doubt
from .words import is_about_numbers, is_heading, labelled_number, number_of

_BOOKKEEPING = "names, numbers, times or remarks"


def _is_counting(column: Column) -> bool:
    """Row numbers, from 0 or 1."""
    cells = [cell for cell in column.cells if cell]
    runs = (list(map(str, range(first, first + len(cells)))) for first in (0, 1))
    return 2 < len(cells) >= len(column.codes) - 1 and cells in runs


def _is_numeric(column: Column) -> bool:
    return not is_worded(column) and any(number_of(a) is not None for a in column.meanings)


def _by_itself(column: Column, place: int) -> None:
    heading, unknown = column.heading, column.unknown
    texts = [answer for answer in unknown if labelled_number(answer) is None]
    column.role = "question"
    if is_heading(heading, "group") and column.may_group and (unknown or not is_worded(column)):
        column.role = "group"
    elif is_heading(heading, "person") and not (
        is_heading(heading, "answer") and is_worded(column)
    ):
        column.role = "person"
    elif is_heading(heading, "time", "bookkeeping") or (not place and _is_counting(column)):
        column.leave_out(_BOOKKEEPING)
    elif not column.answers or holds_measures(column):
        column.leave_out("its values are too many or too large to be answers")
    elif not unknown and not any(column.meanings.values()):
        column.leave_out("nobody has answered")
    elif len(texts) > max(2, 0.8 * len(column.codes)) and not is_worded(column):
        column.leave_out("it differs from row to row, and holds no answers")


def _leave_out_facts(columns: list[Column]) -> None:
    """Ages and counts. In the middle of a grid, "Education" is a topic like its neighbours."""
    numeric = [c.role == "question" and _is_numeric(c) for c in columns]
    facts = [is_about_numbers(column.heading) for column in columns]
    plain = [number and not fact for number, fact in zip(numeric, facts, strict=True)]
    for place, column in enumerate(columns):
        around = columns[max(0, place - 1) : place + 2 : 2]
        inside = place and plain[place - 1 : place + 2 : 2] == [True, True]
        alike = inside and all(c.meanings.keys() == column.meanings.keys() for c in around)
        if numeric[place] and facts[place] and not alike:
            column.leave_out("it seems to hold ids, counts or facts about people", unsure=True)


def _leave_out_lone_scales(columns: list[Column]) -> None:
    """Small numbers with no like column beside them may be anything, unless the heading asks."""
    for place, column in enumerate(columns if len(columns) > 1 else ()):
        kinds = [c.kind for c in columns[max(0, place - 1) : place + 2]]
        lone = kinds.count(column.kind) == 1 and column.kind not in (CODES, YES_OR_NO)
        asks = column.heading.endswith("?") or len(column.heading.split()) > 3
        if lone and _is_numeric(column) and not asks and not is_heading(column.heading, "answer"):
            column.leave_out(f"it alone is on {column.kind}, and may be codes or counts", True)


def guess_roles(
    columns: list[Column],
    roles: Mapping[Column, Role],
    given: Mapping[str, int],
    legend: Mapping[str, int],
) -> None:
    """`roles` and the meanings `given` are the user's."""
    for place, column in enumerate(columns):
        read_words(column, given, legend)
        _by_itself(column, place)
    _leave_out_facts(columns)
    for column, role in roles.items():
        column.role, column.why, column.unsure = role, "", False
    asked = [column for column in columns if column.role in ("question", "answer")]
    guess_meanings(asked, given)
    _leave_out_lone_scales([column for column in asked if not column.unknown])
    for column in roles.keys() & set(asked):
        column.role, column.why, column.unsure = roles[column], "", False


def choose_groups(columns: list[Column], guess: bool, notes: list[str]) -> Column | None:
    """Without a telling heading, it is the one column of labels beside the questions."""
    named = [column for column in columns if column.role == "group"]
    for column in named[1:]:
        column.leave_out("groups that are not used")
    if named or not guess:
        return next(iter(named), None)
    asked = [
        k for k, column in enumerate(columns) if column.role == "question" and not column.unknown
    ]
    likely = [
        k
        for k, c in enumerate(columns)
        if c.role == "question" and c.unknown and c.may_group and c.variety < len(c.codes)
        if not is_worded(c)
        and not c.heading.endswith("?")
        and not any(answer[0].isdigit() for answer in c.unknown)
    ]
    if len(likely) != 1 or not asked or asked[0] < likely[0] < asked[-1]:
        return None
    column = columns[likely[0]]
    column.role = "group"
    notes.append(Doubt(f"Column {quote(column.name)} was taken for groups: it holds no answers."))
    return column
