import codecs
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import (
    Event,
    Parameters,
    Scenario,
    Simulation,
    Spike,
    load_scenario,
    save_scenario,
)
from collective_memory.core.output import replacing
from collective_memory.core.scenarios.files import format_scenario, parse_scenario
from collective_memory.core.scenarios.lenient_toml import to_strict_toml
from collective_memory.core.scenarios.links import from_query, to_query

FIXTURES = Path(__file__).parents[2] / "fixtures"
CLEAN = """format = 1
title = "Rückruf"
seed = 2
duration = 70

[parameters]
gamma = 0.001
i0 = 50.0

[[events]]
at = 30
set = { frozen = true }

[[events]]
at = 40
spike = { item = 1, strength = 50, duration = 10 }
"""
EXPECTED = Scenario(
    Parameters(i0=50),
    2,
    70,
    (Event(30, {"frozen": True}), Event(40, spike=Spike(0, 50, 10))),
    "Rückruf",
)
HEAD, FIRST, SECOND = CLEAN.split("[[events]]")
VARIANTS = {
    "clean": CLEAN.encode(),
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "case": CLEAN.replace("i0", "I0").replace("param", "Param").replace("item", "ITEM").encode(),
    "numbers": CLEAN.replace("0.001", "1e-3")
    .replace("50.0", "50")
    .replace("= 2", "= 2.0")
    .encode(),
    "order": "[[events]]".join([HEAD, SECOND, FIRST]).encode(),
    "windows-1252": f"# Kühn\n{CLEAN}".encode("cp1252"),
    "a comment in another code page": "# Память\n".encode("cp1251") + CLEAN.encode(),
}
TYPED = [
    *(("0.001", n) for n in (".001", "0,001 # slow", '"0,001"', "1,0e−3", "10⁻³", "1 × 10^-3")),
    *(("true", truth) for truth in ("True", "YES", "on", "1", "“true”", "true,")),
    *(('"Rückruf"', title) for title in ("“Rückruf”", "„Rückruf“ # “x”", "Rückruf", "‘Rückruf’")),
    *(("gamma", name) for name in ("γ", "Forgetting rate", "“gamma”", "Forgetting rate γ")),
    *((" ", space) for space in ("\u00a0", "\u202f", "\u200b ")),
    (" = ", ": "),
    ("i0", "I₀"),
    ("[parameters]", ""),
    ("[parameters]\ngamma = 0.001", "gamma = 0.001\n[parameters]"),
    ("duration = 70\n\n[parameters]", "[parameters]\nduration = 70."),
    ("strength = 50, duration = 10", "Spike strength = 50,0,duration = 10,0"),
    ("set = { frozen = true }", "set.Freeze ties = True"),
    ("i0 = 50.0", "i0 = 50\norder = In turn\nΔ₀ = 100\nσ² = ,01\nθ = 70 %\nN = 100\np = 3"),
]
VARIANTS |= {f"{old!r} as {new!r}": CLEAN.replace(old, new).encode() for old, new in TYPED}

EVENTS = st.builds(
    Event,
    at=st.floats(0, 1e6),
    set=st.fixed_dictionaries({"j0": st.floats(0, 50)}, optional={"strengths": st.just([2, 0.5])}),
    spike=st.none() | st.builds(Spike, st.integers(0, 2), st.floats(0, 100)),
)
SCENARIOS = st.builds(
    Scenario,
    parameters=st.builds(
        Parameters,
        gamma=st.floats(1e-6, 1),
        frozen=st.booleans(),
        frequencies=st.lists(st.floats(0.1, 9), max_size=3),
    ),
    seed=st.integers(0, 2**53 - 1),
    duration=st.floats(0, 1e9),
    events=st.lists(EVENTS, max_size=4),
    title=st.text(max_size=30),
)


@pytest.mark.parametrize("data", VARIANTS.values(), ids=VARIANTS)
def test_a_file_reads_the_same_however_it_was_saved(data):
    assert parse_scenario(data) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gamma", "gama", "unknown parameter 'gama'; did you mean 'gamma'"),
        ("70", "1,000", "duration.*thousands or decimals, so write 1000 or 1$"),
        ("i0 = 50.0", "strengths = 1,5", "write 1.5 or 1 5"),
        ("gamma", "sigma", "noise_variance, which is σ², so give the square"),
        ("seed", "σ", "give the square"),
        ('"Rückruf"', '"Rückruf', "line 2"),
        ("0.001", "", "line 7"),
        ("gamma = ", "gamma ", "line 7.*key = value"),
        ("0.001", "nan", "gamma.*from 1e-06 to 1, not nan"),
        ("0.001", "NaN", "gamma.*not 'NaN'"),
        ("50.0", "500", "i0.*from 0 to 100, not 500"),
        ("item = 1", "item = 0", "event 2: item.*from 1 to 3, not 0"),
        ("frozen = true", "n_agents = 5", "event 1: n_agents cannot change"),
        ("at = 30", "", "event 1: 'at' is missing"),
        ("duration = 70", "", "'duration' is missing"),
        ("seed = 2", "γ = 0.1", "'gamma' is given twice"),
        ("at = 30", "j0 = 2", r"'j0' belongs under \[parameters\]"),
        ("gamma = 0.001", "I0 = 3", "'i0' is given twice"),
        ("gamma = 0.001", "i0 = 3", "line 8.*given twice"),
        ("format = 1", "novelty = 1\nformat = 4", "format 4 is newer"),
        ("seed = 2", "seed = " + "[" * 5000, "nested too deeply"),
        ("seed = 2", "a." * 50_000 + "a = 1", "nested too deeply"),
        ("seed = 2", "#" * 2**21, "larger than the limit"),
        (
            "[[events]]",
            "[[events]]\nat=1\nset.j0=1\n" * 2600 + "[[events]]",
            "at most 5,000 events",
        ),
        (CLEAN, "", "empty"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named(old, new, message):
    with pytest.raises(ValueError, match=message):
        parse_scenario(CLEAN.replace(old, new).encode())


@pytest.mark.parametrize(
    ("title", "encoding"), [("Память", "cp1251"), ("Rückruf", "mac-roman"), ("Łódź", "cp1250")]
)
def test_a_title_in_another_code_page_is_not_guessed(title, encoding):
    with pytest.raises(ValueError, match=r"line 2.*UTF-8"):
        parse_scenario(CLEAN.replace("Rückruf", title).encode(encoding))


@given(SCENARIOS)
def test_one_slip_changes_nothing_else_in_a_file(scenario):
    assert parse_scenario(format_scenario(scenario).replace("j0", "J₀", 1).encode()) == scenario


@pytest.mark.parametrize(
    "part",
    [
        'title = """a = ,5\nb: {c = True} # d"""',
        "title = 'a, b = “c” # d'",
        'title = "a \\" # b"',
        "events = [ # a = b\n  { at = 1, set = { strengths = [1,2] } },\n]",
        "strengths = [\n  1, # first: [a]\n  2,\n]",
    ],
)
def test_mending_leaves_proper_toml_as_it_is(part):
    assert tomllib.loads(to_strict_toml(part)) == tomllib.loads(part)


@given(SCENARIOS)
def test_files_and_links_keep_everything(scenario):
    assert parse_scenario(format_scenario(scenario).encode()) == scenario
    assert from_query(to_query(scenario)) == (scenario, [])


def test_a_scenario_is_its_events_applied_by_hand(tmp_path):
    save_scenario(EXPECTED, tmp_path / "run.toml")
    sim = Simulation(Parameters(i0=50), 2)
    sim.run(30)
    sim.update(frozen=True)
    sim.run(10)
    sim.spike(0, 50, 10)
    np.testing.assert_array_equal(load_scenario(tmp_path / "run.toml").run().m[40:], sim.run(30).m)


def test_the_first_format_still_opens_and_gives_the_same_run():
    scenario = load_scenario(FIXTURES / "format-1.toml")
    assert from_query((FIXTURES / "format-1.link").read_text().strip()) == (scenario, [])
    trace = scenario.run()
    assert [*trace.m[-1], trace.j_norm[-1]] == pytest.approx(
        [-0.06234, 0.99893, 0.0125, 3.47833], abs=1e-4
    )


def test_a_link_keeps_its_good_values_and_names_the_bad():
    scenario, problems = from_query(
        "?J0=3&theta=7&gama=1&a=²&i0=2,500&seed=4&events=x&utm_source=y"
    )
    assert scenario == Scenario(Parameters(j0=3), seed=4)
    for word, problem in zip(["i0", "theta", "events", "'gamma'", "'a'"], problems, strict=True):
        assert word in problem
    with pytest.raises(ValueError, match="format 4 is newer"):
        from_query("format=4&j0=3")


def test_a_link_is_read_as_typed():
    assert from_query("γ=0,01&amp;Δ₀=1+000&duration=.5") == (
        Scenario(Parameters(gamma=0.01, delta0=1000), duration=0.5),
        [],
    )


def test_a_link_survives_the_loss_of_punctuation_at_its_end():
    scenarios = [Scenario(events=(Event(at, {"j0": at / 37}),)) for at in range(1500)]
    mended = 0
    for scenario in [*scenarios, Scenario(title="Wait...")]:
        link = to_query(scenario)
        assert link[-1].isalnum()
        if link.endswith("&format=1") and scenario.events:
            as_released = link.removesuffix("&format=1")
            assert from_query(as_released.rstrip("_-")) == (scenario, [])
            assert from_query(f"{link}).") == (scenario, [])
            assert from_query(as_released[:-8])[1]
            mended += 1
    assert mended


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def fail():
        with replacing(tmp_path / "out.csv") as file:
            file.write("half")
            raise KeyboardInterrupt

    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        fail()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_values_are_counted_before_they_are_parsed():
    with pytest.raises(ValueError, match="at most 200,000 values"):
        parse_scenario(b"not TOML [" + b"1," * 200_001)
