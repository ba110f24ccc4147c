"""Own items, cues and topics in files, links and sweeps; and all that the first release wrote."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collective_memory.core import (
    Cue,
    Event,
    Items,
    Parameters,
    Scenario,
    load_scenario,
    save_scenario,
)
from collective_memory.core.cli import main
from collective_memory.core.scenarios.files import format_scenario, parse_scenario
from collective_memory.core.scenarios.links import from_query, to_query

FIXTURES = Path(__file__).parents[2] / "fixtures"
SIGNS = [[1, -1, 0, 1, 1, -1, -1, 0, 1], [-1, -1, 1, 1, 0, 0, 1, -1, 1]]
OWN = Scenario(
    Parameters(gamma=0.01, delta0=10, n_topics=2),
    seed=4,
    duration=120,
    events=(Event(100, {"frozen": True}, cue=Cue([1, -1, 0, 1, 0, 0, 0, 0, 0], 20, 5)),),
    title="Own items",
    items=Items(SIGNS, ["=1+1", 'Tea, "or" <b>?'], ["Red", "Blue", ""] * 3, "An example."),
)


def test_the_fixtures_open_whole():
    assert load_scenario(FIXTURES / "format-2.toml") == OWN
    assert from_query((FIXTURES / "format-2.link").read_text().strip()) == (OWN, [])


@given(st.integers(2, 50), st.lists(st.text(), min_size=1, max_size=4), st.text(max_size=9))
def test_any_names_survive_files_and_links(n, names, group):
    signs = np.random.default_rng(n).integers(-1, 2, (len(names), n))
    signs[:, 0] = 1
    items = Items(signs, names, [group, "other"] * (n // 2) + [""] * (n % 2))
    scenario = Scenario(duration=5, events=(Event(1, cue=Cue(signs[0])),), items=items)
    assert parse_scenario(format_scenario(scenario).encode()) == scenario
    assert from_query(to_query(scenario)) == (scenario, [])


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"j0": 50, "n_patterns": 64}, 1),
        ({"j0": 51}, 2),
        ({"n_patterns": 65}, 2),
        ({"n_topics": 2}, 2),
    ],
)
def test_the_oldest_format_that_holds_a_run_is_written(changes, version):
    scenario = Scenario(Parameters(**changes))
    text = format_scenario(scenario)
    assert text.startswith(f"format = {version}")
    assert ("topics" in text) == (version == 2)
    assert to_query(scenario).startswith(f"format={version}")


def test_large_own_items_open_again_and_built_in_ones_make_a_short_link(tmp_path):
    scenario = Scenario(items=np.ones((3, 1_000_000), np.int8))
    save_scenario(scenario, tmp_path / "large.toml")
    assert load_scenario(tmp_path / "large.toml") == scenario
    assert "items=house-votes" in to_query(load_scenario("house-votes"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[items]]\nsigns = "+-x"', "item 1: .* number 3 is 'x'"),
        ('[[items]]\nsigns = "+-"\n[[items]]\nsigns = "+-+"', "item 2: it has 3 signs"),
        ('n_agents = 5\n[[items]]\nsigns = "+-"', "n_agents is 5, but the items make it 2"),
        ('[[events]]\nat = 1\ncue = { signs = "+-" }', "2 signs for 100 people"),
        ('items = "house-vote"', "did you mean 'house-votes'"),
    ],
)
def test_bad_items_are_named(text, message):
    with pytest.raises(ValueError, match=message):
        parse_scenario(f"duration = 1\n{text}".encode())


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_own_items_run_and_sweep_and_names_stay_text(tmp_path):
    file, out = str(FIXTURES / "format-2.toml"), tmp_path / "out.csv"
    assert main(["run", file, "--csv", str(out)]) == 0
    assert float(rows(out)[-1]["m_2_topic_2"]) == OWN.run().m_by_topic[-1, 1, 1]
    assert main(["sweep", file, "--vary", "j0=3", "--workers", "1", "--csv", str(out)]) == 0
    assert [row["name"] for row in rows(out)] == ["'=1+1", 'Tea, "or" <b>?']
    swept = replace(OWN, parameters=OWN.parameters.replace(j0=3))
    assert float(rows(out)[0]["m"]) == swept.run().m[-1, 0]


def test_a_sweep_that_the_first_release_left_unfinished_is_resumed(tmp_path):
    (journal,) = FIXTURES.glob("sweep.*.partial.csv")
    shutil.copy(journal, tmp_path)
    out = tmp_path / "sweep.csv"
    assert main(["sweep", "persistent", "--seeds", "1-3", "--workers", "1", "--csv", str(out)]) == 0
    assert list(tmp_path.iterdir()) == [out]
    assert out.read_text().startswith(journal.read_text())
    fresh = tmp_path / "fresh.csv"
    assert main(["sweep", "persistent", "--seeds", "1", "--workers", "1", "--csv", str(fresh)]) == 0
    for name, value in rows(journal)[0].items():
        assert float(rows(fresh)[0][name]) == pytest.approx(float(value), abs=1e-4)
