"""Each built-in scenario's question, and its answer as this run gives it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.experiments.recall import RECALLED, TIME_PER_ITEM
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.model.parameters import SPEED, STEPS_PER_UNIT
from ...core.model.simulation import is_reminding
from .narration import share_with_group
from .network_notes import of_halves
from .outcomes import learnt

THEORY_FAILS = "take-off"

_CLEAR_GAP = 0.05  # in |J| / J0


class Question(NamedTuple):
    text: str
    answer: Callable[[Run], str]
    speed: float = SPEED.default  # at which the answer comes within half a minute


def _in_silences(run: Run) -> str:
    count, things = len(learnt(run)), "pictures" if run.names[0] else "news items"
    if not count:
        return "Not yet: opinions fade in each silence, because the ties are still weak."
    if count < len(run.patterns):
        return f"Partly: the ties can now keep some of the {things} through a silence."
    return f"Yes: the ties can now keep each of the three {things} through a silence."


def _after_coverage(run: Run) -> str:
    if run.parameters.news_on:
        return "Too soon to say: the story is still on air, and ties are forming."
    if run.latest.m[-1, 0] > RECALLED:
        return "Yes: the news has stopped, and the ties keep the story alive."
    return "No: the story has faded since the news stopped."


def _after_reminders(run: Run) -> str:
    ends = [(e.spike.item, e.at + TIME_PER_ITEM - 10) for e in run.player.events if e.spike]
    kept = [run.history.value_at(f"m_{k + 1}", t) > RECALLED for k, t in ends if t <= run.time]
    if not run.parameters.frozen:
        return "Too soon to say: three items take turns, and the ties are still learning them."
    if len(kept) < len(ends):
        return "The news has stopped, and each item gets one short reminder. Will it last?"
    if all(kept):
        return "Yes: after one short reminder, the same ties kept each of the three items."
    return f"Only partly: the ties kept {sum(kept)} of the three items after their reminders."


def theory_fails_at(run: Run) -> float | None:
    """When the ties first became clearly stronger than the paper's theory has them."""
    columns = np.array([run.history.names.index(name) for name in ("ties", "ties_theory")])
    steps, values = run.history.points(columns, 1024, 0, run.history.last_step // 1024 * 1024)
    apart = steps[values[:, 0] - values[:, 1] > _CLEAR_GAP]
    return round(float(apart[0]) / STEPS_PER_UNIT, -2) if len(apart) else None


def _against_theory(run: Run) -> str:
    if time := theory_fails_at(run):
        return (
            f"From about t = {time:,.0f}: it says that the ties stay weak, but they grow past it."
        )
    return "Nowhere yet: so far the ties are about as weak as the dashed theory says."


def _frequent_or_strong(run: Run) -> str:
    if not learnt(run):
        return "Neither yet: the ties are still too weak to keep any item."
    which = ("the frequent, faint", "the middling", "the rare, strong")[np.argmax(run.memory)]
    return f"Just now the ties hold {which} item best."


def _parties(run: Run) -> str:
    share = share_with_group(run)
    if not run.parameters.frozen:
        return "Too soon to say: the votes take turns, and those who voted alike grow close."
    if share and share > 0.75:
        return f"Nearly: two camps formed, and {share:.0%} of the members are with their party."
    return "No: the camps that formed are not the parties."


def _silent_topics(run: Run) -> str:
    if run.latest.alignment[-1] > RECALLED:
        return "Yes: the same two camps now face each other on topics that were never in the news."
    return "Not yet: people are divided on the topic in the news, and on no other."


def _echo_chambers(run: Run) -> str:
    if not run.parameters.frozen:
        return "Too soon to say: both communities are hearing the same two pictures."
    if run.player.done < len(run.player.events) or is_reminding(run.simulation):
        return "The news has stopped, and each community is reminded of another picture."
    return of_halves(run) or "Neither community holds a picture."


QUESTIONS = {
    "intermittent": Question("Do people remember news that comes and goes?", _in_silences),
    "persistent": Question("Does a story outlast its coverage?", _after_coverage, 10),
    "periodic": Question("Can one set of ties hold three news items?", _after_reminders, 300),
    THEORY_FAILS: Question("Where does the paper's theory fail?", _against_theory, 600),
    "pictures": Question("Can a crowd remember pictures?", _in_silences),
    "uneven-news": Question(
        "Which is kept better, frequent or strong news?", _frequent_or_strong, 150
    ),
    "house-votes": Question("Do 16 real votes give the parties away?", _parties, 200),
    "topics": Question(
        "Does a split spread to topics that are not in the news?", _silent_topics, 50
    ),
    "echo-chambers": Question(
        "In our extension of the model, can two communities remember differently?",
        _echo_chambers,
        20,
    ),
}


def answer(session: Session) -> str:
    """Empty unless the run follows a built-in scenario."""
    run = session.run
    if not run.preset or session.error or not len(run.latest.t):
        return ""
    return QUESTIONS[run.preset].answer(run)
