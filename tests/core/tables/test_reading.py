"""Shapes, scales and codes: each is read rightly, or asked about."""

import csv
import io
import random
import tracemalloc
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

from collective_memory.core import Items, load_scenario, read_items
from collective_memory.core.cli import main
from collective_memory.core.tables.divides import has_divide, starting_questions
from collective_memory.core.tables.words import answer_of, meaning_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "t.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        return path

    return save


def signs(items):
    return " ".join("".join("-.+"[sign + 1] for sign in row) for row in items.signs)


@pytest.mark.parametrize(
    ("text", "names", "expected"),
    [
        ("name,bill,vote / P,A,yes / P,B,no / Q,A,no / Q,B,yes", "A B", "+- -+"),
        ("participant,group-id,0,1 / 0,0,1,-1 / 1,1,-1,1 / 2,1,-1,0", "0 1", "+-- -+."),
        ("Name,yes,no,abstained / P,1,0,0 / Q,0,1,0 / R,0,0,1", "yes / no", "+-."),
        ("Name,ja,nein,Enthaltung / P,1,0,0 / Q,0,1,0 / R,0,0,1", "ja / nein", "+-."),
        ('Q1,Q2 / Yes,yes / "No, never",no / Yes,no', "Q1 Q2", "+-+ +--"),
        (
            'Status,Q1 / Response Type,Tea? / {"ImportId":"s"},{"ImportId":"q"} / 0,1 / 0,0',
            "Tea?",
            "+-",
        ),
        ("Status,Q1 / Type,Tea? / code,yes or no / 0,yes / 0,no", "Q1", "+-"),
        ("Q1,Q2,Q3 / 1,5,3 / 4,2,5 / 5,1,2", "Q1 Q2 Q3", "-++ +-- .+-"),
        ("Partei,Tempolimit / A,stimme zu / B,stimme nicht zu / C,neutral", "Tempolimit", "+-."),
        ("name,v1,v2 / P,1,0 / Q,0,1 / R,0.5,1", "v1 v2", "+-. -++"),
        ("name,a,b / P,yes,no / Q,no,yes / R,yes,yes / Total,,3", "a b", "+-+ -++"),
        ("name,a,b / P,1,0 / Q,1,1 / R,0,1 / ,2,2", "a b", "++- -++"),
        ("name,age,a / ,years, / P,12,yes / Q,13,no", "a", "+-"),
        ("name,a,b / ,(yes or no),(yes or no) / P,yes,no / Q,no,yes", "a b", "+- -+"),
        ("id,Tea?,,Milk? / ,Yes,No,Response / 7,Yes,,no / 9,,No,yes", "Tea? Milk?", "+- -+"),
        ("name,2019,2021 / P,1,0 / Q,0,1 / R,1,1", "2019 2021", "+-+ -++"),
        ("a,b,children / 1,5,2 / 4,2,4 / 5,3,1", "a b", "-++ +-."),
        ("a,b / 1 - Agree,2 / 4,5 - Disagree / 3,1 - Agree", "a b", "+-. +-+"),
        ("ID,Date,Tea / 1,3/14/24,Yes / 2,3/15/24,No", "Tea", "+-"),
        ("1 = yes; 2 = no; 3 = abstain; 4 = absent / a,b / 2,2 / 1,4 / 3,1", "a b", "-+. -.+"),
        (
            "a (5=don't know),b (5=don't know) / 1,5 / 3,2 / 5,4",
            "a (5=don't know) b (5=don't know)",
            "-+. .-+",
        ),
        ("a,b,c / ✓,+,T / ✗,-,F", "a b c", "+- +- +-"),
        ("name,a,b / P,yes,no / Q,no,no / R,yes,yes / Passed?,yes,no", "a b", "+-+ --+"),
        (
            "year,name,roll,vote / 1,P,1,y / 1,Q,1,n / 2,P,1,n / 2,Q,1,n / 2,P,2,n / 2,Q,2,y",
            "1 (1) 1 (2) 2 (2)",
            "+- -- -+",
        ),
        ("These,SPD,CDU / Tempo,ja,nein / Steuern,neutral,ja", "Tempo Steuern", "+- .+"),
        (
            "time,voter,bill,vote / 9,P,A,no / 1,P,A,yes / 2,P,B,no / 3,Q,A,yes / 4,Q,B,yes",
            "A B",
            "-+ -+",
        ),
        ("voter,bill,vote / P,A,no / p,B,no / Q,A,yes / Q.,B,yes / P,A,yes", "A B", "++ -+"),
    ],
)
def test_a_small_table_reads_unaided(saved, text, names, expected):
    items = read_items(saved(text))
    assert (" ".join(items.names), signs(items)) == (names, expected)


@pytest.mark.parametrize(
    ("text", "message", "arguments"),
    [
        ("a,b / 1,6 / 6,9", r"'1', '6', '9'.*answers=", {"answers": {1: 1, 6: -1, 9: 0}}),
        ("a,b / 1,2 / 2,3", r"'1', '2', '3'.*answers=", {"answers": {"1.0": 1, 2: -1, 3: None}}),
        (
            "a,b / Hot,Cold / Cold,Mild",
            "'cold'.*answers=",
            {"answers": {"HOT": 1, "cold": -1, "mild": 0}},
        ),
        ("x,y,z / P,a,yes / P,b,no / Q,a,no / Q,b,", r"long=\('x', 'y', 'z'\)", {"long": "xyz"}),
    ],
)
def test_what_is_unsure_is_asked_and_the_answer_settles_it(saved, text, message, arguments):
    with pytest.raises(ValueError, match=message):
        read_items(saved(text))
    arguments = {k: tuple(v) if k == "long" else v for k, v in arguments.items()}
    assert read_items(saved(text), **arguments) == Items([[1, -1], [-1, 0]], ["a", "b"])


def test_a_code_for_no_answer_is_not_taken_for_the_top_of_a_scale(saved):
    path = saved("a,b / 1,5 / 4,9 / 2,3 / 99,1")
    with pytest.raises(ValueError, match="'99'"):
        read_items(path)
    assert signs(read_items(path, answers={9: 0, 99: 0})) == "-+-. +..-"


def test_codes_beside_a_scale_are_not_put_on_it_and_can_be_named_alone():
    scale = np.arange(48).reshape(16, 3) % 5 + 1
    frame = pd.DataFrame(scale, columns=list("abc")).assign(voted=[1, 2] * 8)
    with pytest.warns(UserWarning, match="Left out column 'voted'"):
        assert read_items(frame).names == list("abc")
    items = read_items(frame, answers={"voted": {1: 1, 2: -1}})
    assert np.array_equal(items.patterns, [*np.sign(scale.T - 3), [1, -1] * 8])


def test_two_grids_keep_their_own_scales():
    dice = np.random.default_rng(0)
    five, seven = dice.integers(1, 6, (40, 3)), dice.integers(1, 8, (40, 3))
    items = read_items(pd.DataFrame(np.hstack([five, seven]), columns=list("abcdef")))
    assert np.array_equal(items.patterns.T, np.sign(np.hstack([five - 3, seven - 4])))


@pytest.mark.parametrize(
    ("meaning", "answers"),
    [
        (
            1,
            "Yes, often|Tout à fait d'accord|trifft eher zu|Muy de acuerdo|Mee eens|Sì|Always",
        ),
        (
            -1,
            "No - never|Pas du tout d’accord|stimme gar nicht zu|En desacuerdo|Probably not",
        ),
        (
            0,
            "No opinion|Ni de acuerdo ni en desacuerdo|weiß nicht|Don't know/Refused|teils/teils",
        ),
        (None, "No religion|Norway|Yes and no|Not bad|Yesterday|Very|New York"),
    ],
)
def test_words(meaning, answers):
    found = {answer: meaning_of(answer_of(answer)) for answer in answers.split("|")}
    assert found == dict.fromkeys(found, meaning)


SPELLINGS = [  # for, against, blank
    (["yes", "Yes, always"], ["NO", "No, never"], ["", "maybe"]),
    (["1"], ["-1"], ["", "0"]),
    (["1.0"], ["0.0"], ["NA"]),
    (["4", "5"], ["1", "2"], ["3", ""]),
    (["stimme voll zu", "stimme eher zu"], ["stimme nicht zu"], ["weiß nicht"]),
    (["D'accord", "Sí"], ["pas d'accord", "Não"], ["sans opinion"]),
]


def rows_in_shape(shape, items, dice):
    spelling = dict(zip((1, -1, 0), dice.choice(SPELLINGS), strict=True))
    cells = [[dice.choice(spelling[sign]) for sign in person] for person in items.patterns.T]
    people = [[f"person {k}", group] for k, group in enumerate(items.groups)]
    if shape == "person":
        return [
            ["Name", "Party", *items.names],
            *(p + c for p, c in zip(people, cells, strict=True)),
        ]
    if shape == "vote":
        votes = [
            [*person, name, cell]
            for person, given in zip(people, cells, strict=True)
            for name, cell in zip(items.names, given, strict=True)
        ]
        return [["Member", "Party", "Motion", "Vote"], [*votes[0][:3], spelling[1][0]], *votes]
    tick, none = dice.choice([("1", "0"), ("x", "")])
    header = [f"{name} - {answer}" for name in items.names for answer in ("yes", "no", "abstain")]
    ticks = (
        [(none, tick)[int(s == side)] for s in row for side in (1, -1, 0)]
        for row in items.patterns.T
    )
    return [["Name", "Party", *header], *(p + t for p, t in zip(people, ticks, strict=True))]


@pytest.mark.parametrize("form", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "xlsx", "frame"])
@pytest.mark.parametrize("shape", ["person", "vote", "answer"])
def test_one_table_in_every_shape_spelling_and_encoding(tmp_path, shape, form):
    for seed in range(12):
        dice, path = random.Random(f"{shape} {form} {seed}"), tmp_path / "t"
        p, n = dice.randint(3, 6), dice.randint(12, 40)
        patterns = [[1, -1, *dice.choices([1, -1, 0], k=n - 2)] for _ in range(p)]
        names = [f"Müsli; tea, or {k}?" for k in range(p)]
        items = Items(patterns, names, ["Grün", "Red", *dice.choices(["Grün", "Red"], k=n - 2)])
        header, *body = rows = rows_in_shape(shape, items, dice)
        rows = dice.choice([[], [["Our survey"], []]]) + rows + dice.choice([[], [["Source: us"]]])
        if form == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
        elif form != "frame":
            csv.writer(text := io.StringIO(), delimiter=dice.choice(",;\t|")).writerows(rows)
            path.write_bytes(text.getvalue().encode(form))
        given = pd.DataFrame(body, columns=header) if form == "frame" else path
        assert read_items(given) == items, seed


def test_a_dataframe_with_its_own_types_and_a_clean_file_warn_of_nothing():
    columns = {"a": [True, False, None], "b": [1.0, np.nan, 0.0], 7: pd.array([1, 0, pd.NA])}
    with warnings.catch_warnings(action="error"):
        items = read_items(pd.DataFrame(columns, index=pd.Index([5, 1, 3], name="id")))
    assert (items.names, signs(items)) == (["a", "b", "7"], "+-. +.- +-.")


def test_a_sheet_and_a_header_can_be_named(tmp_path):
    book = openpyxl.Workbook()
    for sheet, name in (book.active, "a"), (book.create_sheet("June"), "b"):
        for row in [name, "c"], ["yes", "no"], ["no", "no"], ["no", "yes"]:
            sheet.append(row)
    book.active["XFD1048576"].number_format = "0.00"
    book.save(path := tmp_path / "t.xlsx")
    assert read_items(path).names == ["a", "c"]
    assert read_items(path, sheet="June").names == ["b", "c"]
    assert read_items(path, sheet="June", header=2).patterns.shape[1] == 2
    with pytest.raises(ValueError, match="unknown sheet 'Jun'; did you mean 'June'"):
        read_items(path, sheet="Jun")


def test_a_sparse_table_of_votes_is_refused_before_it_is_built(saved):
    rows = (f"p{k // 2},b{k % 1999},yes" for k in range(20_000))
    path = saved("voter,bill,vote / " + " / ".join(rows))
    tracemalloc.start()
    with pytest.raises(ValueError, match="10,000 people and 1,999 questions make more than"):
        read_items(path)
    peak, _ = tracemalloc.get_traced_memory()[1], tracemalloc.stop()
    assert peak < 10_000 * 1999


def test_the_most_divided_questions_show_a_divide_that_the_others_hide():
    dice = np.random.default_rng(0)
    camp = dice.choice([-1, 1], 200)
    divided = camp * dice.choice([1, -1, 0], (4, 200), p=[0.7, 0.1, 0.2])
    alike = dice.choice([1, -1], (12, 200), p=[0.95, 0.05])
    items = Items(np.vstack([alike[:6], divided, alike[6:]]), list("abcdefghijklmnop"))
    assert items.most_divided(4) == Items(divided, list("ghij"))
    assert items.most_divided(99) == items
    assert starting_questions(items, 32) == [6, 7, 8, 9]
    assert has_divide(items.signs[6:10])
    assert not has_divide(np.int8(dice.choice([-1, 1], (8, 200))))


def test_the_command_line_shows_the_reading_and_saves_a_scenario(saved, tmp_path, capsys):
    path, out = str(saved("name,a,b / P,1,6 / Q,6,9 / R,6,1")), tmp_path / "run.toml"
    assert main(["table", path]) == 2
    assert '--answer "1=for"' in capsys.readouterr().err
    meanings = ["--answer=1=for", "--answer=6=against", "--answer=9=blank"]
    assert main(["table", path, *meanings, "--save", str(out)]) == 0
    assert "3 people, 2 questions" in capsys.readouterr().out
    assert signs(load_scenario(out).items) == "+-- -.+"
