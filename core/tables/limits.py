"""How large a table may be."""

MAX_TABLE_BYTES = 32 * 2**20
MAX_CELLS = 5_000_000
MAX_COLUMNS = 2100
MAX_QUESTIONS = 2000


class LimitError(ValueError):
    """The file is past a limit, and may be sound otherwise."""


def too_many_cells(max_cells: int) -> LimitError:
    return LimitError(f"the table has more than the limit of {max_cells:,} cells")


def check_questions(count: int) -> None:
    if count > MAX_QUESTIONS:
        raise LimitError(f"the table has {count:,} questions, and the limit is {MAX_QUESTIONS:,}")
