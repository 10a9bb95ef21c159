import random
from itertools import groupby

from autograder.review.similarity import similar_order

IDEAS = [
    "the flux at the surface doubles so the coolant must work harder",
    "there are four times as many rods and so four times the power",
    "conductivity cancels out of the ratio because the integral is unchanged",
]


def test_answers_with_one_idea_come_together_whatever_their_numbers():
    draw = random.Random(0)
    ideas = [draw.randrange(3) for _ in range(60)]
    texts = [
        f"{' '.join(draw.sample(IDEAS[idea].split(), 8))} {draw.uniform(1, 900):.1f}"
        for idea in ideas
    ]
    order = similar_order([*texts, "", "?"])
    assert sorted(order) == list(range(62))
    assert len(list(groupby(ideas[i] for i in order if i < 60))) == 3
