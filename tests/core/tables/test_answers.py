"""Tables as people save them."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import Items, read_items
from collective_memory.core.tables.answers import built_in_tables
from collective_memory.core.tables.reading import read
from collective_memory.core.tables.sheets import from_file

NAMES = ["Tea, or coffee?", "Müsli", "Dogs"]
GROUPS = ["Red", "Blue", "Red", "Blue", "Red"]
EXPECTED = Items([[1, -1, 1, 0, 1], [-1, -1, 1, 1, 0], [0, 1, 1, -1, -1]], NAMES, GROUPS)
WORDS = [
    *(("yes", "no"), ("Agree", "DISAGREE"), ("TRUE", "False"), ("1", "0"), ("+1", "-1")),
    *(("1.0", "−1"), ("1,0", "0,0"), (" Y", "n\xa0")),
]


def read_table(data, max_cells=10**6):
    return read(from_file(data, max_cells))


def table(words=WORDS[0], title=False, labels=False, gaps=False):
    spelt = {1: words[0], -1: words[1], 0: ""}
    rows = [["party", *NAMES]]
    rows += [[g, *map(spelt.get, a)] for g, a in zip(GROUPS, EXPECTED.patterns.T, strict=True)]
    if labels:
        rows = [["Timestamp", "ID", "Who are you?", *rows[0]]] + [
            [f"2024/05/0{k} 9:00", str(k), f"pupil {k}", *row] for k, row in enumerate(rows[1:], 1)
        ]
    if gaps:
        rows = [[], *rows[:3], [""] * len(rows[0]), *rows[3:], []]
    return [["Our survey, May"], [], *rows] if title else rows


def as_text(rows, separator=",", end="\n"):
    quoted = ([f'"{c}"' if separator in c else c for c in row] for row in rows)
    return "".join(separator.join(row) + end for row in quoted)


def as_workbook(rows):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes come first"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append([{"1": 1, "0": 0, "TRUE": True, "False": False}.get(c, c) for c in row])
    book.save(saved)
    return saved.getvalue()


TABLES = st.builds(table, st.sampled_from(WORDS), st.booleans(), st.booleans(), st.booleans())


@given(
    TABLES,
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
)
def test_text_reads_like_a_clean_file(rows, separator, end, encoding):
    text = as_text(rows, separator, end)
    data = (text.replace("−", "-") if encoding == "cp1252" else text).encode(encoding)
    assert read_table(data).items == EXPECTED


@given(TABLES)
def test_a_workbook_reads_like_a_clean_file(rows):
    assert read_table(as_workbook(rows)).items == EXPECTED


def test_the_headers_of_survey_tools():
    head, *people = table()
    qualtrics = [["Q0", "Q1", "Q2", "Q3"], head, ['{"ImportId":"QID"}'] * 4, *people]
    monkey = [head, ["Response"] * 4, *people]
    for text in as_text(qualtrics, "\t"), as_text(monkey), "sep=;\n" + as_text(table(), ";"):
        assert read_table(text.encode()).items == EXPECTED


def test_zero_is_neither_beside_minus_one_and_a_header_is_optional():
    reading = read_table(b"1,0\n-1,1\n0,1\n")
    assert reading.items == Items([[1, -1, 0], [0, 1, 1]])
    assert "no header" in reading.notes[0]
    assert read_table(b",a,b\n0,1,-1\n1,-1,1\n2,1,1\n").items.names == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\nyes,no\n", "two people"),
        ("name,age\nAl,12\nBo,13\n", "no answers"),
        ("", "empty"),
        ("%PDF-1.4", "neither CSV"),
        ("PK\3\4 cut short", "xlsx"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, text, message):
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_items(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\nyes,no\n\nno,hm\nno,yes\n", "column 'b': row 4 has 'hm'"),
        ("a,b\nyes,hm\nno,no\nno,yes\n", "column 'b': row 2 has 'hm'"),
        ("a,b\nyes,1\nno,5\nno,5\n", "column 'b': row 2 has '1'"),
        ("a,b,c\nyes,cat,no\nno,dog,no\nno,dog,no\n", "column 'b': row 2 has 'cat'"),
        ("a\nyes\nno,yes\nno\n", "'column 2': it lies beyond the header"),
    ],
)
def test_an_unreadable_column_is_named_and_does_not_cost_the_rest(tmp_path, text, message):
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.warns(UserWarning, match=message):
        items = read_items(path)
    assert (items.names[0], items.patterns[0].tolist()) == ("a", [1, -1, -1])
    assert "b" not in items.names


def test_groups_are_guessed_aloud_or_chosen_and_columns_skipped(tmp_path):
    (path := tmp_path / "t.csv").write_text("house,a,b\nx,yes,no\nz,no,yes\nx,no,hm\n")
    with pytest.warns(UserWarning, match="'house' was taken for groups"):
        assert read_items(path, skip=["b"]) == Items([[1, -1, -1]], ["a"], list("xzx"))
    assert read_items(path, groups="", skip=["house", "b"]).groups is None


def test_limits_are_refused_by_name():
    with pytest.raises(ValueError, match="limit of 100 cells"):
        read_table(b"a,b\n" + b"1,0\n" * 60, max_cells=100)
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(2**21))
    with pytest.raises(ValueError, match="limit of 100 cells"):
        read_table(bomb.getvalue(), max_cells=100)


def test_the_house_votes_are_those_of_the_repository():
    votes = built_in_tables()["house-votes"]
    assert votes.patterns.shape == (16, 435)
    assert (votes.groups.count("Democrat"), (votes.patterns == 0).sum()) == (267, 392)
    assert (votes.patterns @ votes.patterns.T)[0, 0] == 435 - 12  # no byte overflows
    assert "Schlimmer" in votes.credit


def test_a_footer_remarks_and_slips_of_spelling():
    head, *people = table()
    rows = [[*head, "Remarks"], *([*row, "checked"] for row in people), ["Source: ourselves"]]
    text = as_text(rows).replace("Red,yes", "RED.,Yes.", 1)
    assert read_table(text.encode()).items == EXPECTED


@pytest.mark.parametrize("heading", ["{} [{}]", "{} - {}"])
def test_a_surveys_grid_with_degrees_of_agreement(tmp_path, heading):
    _, *people = table(("Strongly agree", "Somewhat Disagree"))
    question = "How much do you agree with the following statements, all things considered?"
    head = ["party", *(heading.format(question, name) for name in NAMES), "Any comments?"]
    rows = [[*(cell or "Neither agree nor disagree" for cell in row), "No"] for row in people]
    (path := tmp_path / "t.csv").write_text(as_text([head, *rows]), "utf-8")
    with pytest.warns(UserWarning, match="Degrees of agreement count alike"):
        assert read_items(path) == EXPECTED


def test_names_keep_what_tells_them_apart():
    names = ["May [tea]", "May [milk]", "June [tea]", "June [rum]", "Cats - or dogs"]
    text = as_text([names, ["yes"] * 5, ["no"] * 5])
    assert read_table(text.encode()).items.names == [names[0], "milk", names[2], "rum", names[4]]


def test_long_names_are_shortened_so_that_they_still_differ():
    start = "Thinking about the last twelve months and all that has happened in them, did you ever"
    text = as_text([[f"{start} sing?", f"{start} dance?", "Same", "Same"], ["yes"] * 4, ["no"] * 4])
    assert read_table(text.encode()).items.names == ["…sing?", "…dance?", "Same", "Same (2)"]


def rewritten(workbook, part, change):
    source = zipfile.ZipFile(io.BytesIO(workbook))
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            archive.writestr(name, change(source.read(name)) if part in name else source.read(name))
    return saved.getvalue()


@pytest.mark.parametrize("part", ["sheet2.xml", "styles.xml", "xl/workbook.xml", "Content_Types"])
def test_a_workbook_that_defines_entities_is_refused(part):
    entity = b'<!DOCTYPE x [<!ENTITY a "aaaa">]>'
    with pytest.raises(ValueError, match="defines XML entities"):
        read_table(rewritten(as_workbook(table()), part, lambda xml: entity + xml))


def test_a_workbooks_cells_are_counted_before_they_are_parsed():
    cells = b"<row>" + b"<c><v>1</v></c>" * 101 + b"not XML <<<"
    workbook = rewritten(
        as_workbook(table()), "sheet2.xml", lambda xml: xml.replace(b"</sheetData>", cells)
    )
    with pytest.raises(ValueError, match="limit of 100 cells"):
        read_table(workbook, max_cells=100)


def test_empty_formatted_cells_at_the_far_edges_do_not_count():
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(table())))
    for cell in "XFD1", "XFD2", "A50000":
        book.worksheets[1][cell].number_format = "0.00"
    book.save(saved := io.BytesIO())
    assert read_table(saved.getvalue(), max_cells=100).items == EXPECTED
