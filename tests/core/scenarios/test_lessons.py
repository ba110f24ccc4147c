from dataclasses import replace

import pytest

from collective_memory.core.model.trace import columns
from collective_memory.core.scenarios.lessons import lessons

STEPS = {
    f"{name}-{number}": step
    for name, lesson in lessons().items()
    for number, step in enumerate(lesson.steps, 1)
}


@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_what_the_text_claims_happens(step):
    assert step.claims
    assert 1 <= step.answer <= len(step.choices)
    for seed in range(1, 6):
        trace = replace(step.scene, seed=seed).run()
        for claim in step.claims:
            during = (trace.t > claim["from"]) & (trace.t <= claim["to"])
            value = columns(trace)[claim["column"]][during].mean()
            assert claim.keys() & {"above", "below"}
            assert claim.get("above", -2) < value < claim.get("below", 2), (seed, claim, value)
