import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import heatlab as hl
from heatlab.circuits import Network, radiation, resistance

pytestmark = pytest.mark.filterwarnings("error")


def pair():
    network = Network().connect("a", "b", resistance(0.5) + resistance(1.5))
    return network.connect("b", "air", resistance(4)).fix("air", 300).capacity("a", 10)


def test_two_lumps_follow_the_matrix_exponential():
    s = pair().capacity("b", 5).transient({"a": 400, "b": 280})
    a, b = 300 + expm(np.array([[-0.05, 0.05], [0.1, -0.15]]) * 7) @ [100, -20]
    assert max(abs(s.T("a", 7) - a), abs(s.T("b", 7) - b)) <= s.error < 1e-6
    assert s.heat_rate("b", "a", 7) == pytest.approx((b - a) / 2)
    assert s.energy_released(7) == pytest.approx(10 * (400 - a) + 5 * (280 - b))
    assert s.time_to(a, "a") == pytest.approx(7)
    assert len(s.plot(50).lines) == 3


def test_a_node_with_no_capacity_jumps_with_its_source():
    network = pair().source("b", hl.Schedule([0, 5], [0, 30]))
    s = network.transient(300)
    assert s.T("b", [0, 5, 5 + 1e-9]) == pytest.approx([300, 300, 340])
    assert s.T("a", 65) == pytest.approx(420 - 120 / np.e)
    assert "$q$ varies" in "".join(text.get_text() for text in network.draw().texts)


def test_radiation_to_surroundings_that_change():
    def rate(t, T):
        return (0.08 * hl.SIGMA * ((300 + t) ** 4 - T**4) + T / 100) / 50

    network = Network().connect("a", "oven", radiation(0.8, 0.1)).fix("oven", lambda t: 300 + t)
    s = network.capacity("a", 50).source("a", lambda T: T / 100).transient(300)
    assert s.T("a", 500) == pytest.approx(
        solve_ivp(rate, (0, 500), [300], rtol=1e-11).y[0, -1], 1e-8
    )


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: pair().transient({"b": 300}), "no temperature for node 'a'"),
        (lambda: pair().fix("a", 300).transient(300), "No node can store heat"),
        (lambda: pair().connect("c", "d", resistance(1)).transient(300), "undetermined"),
        (lambda: pair().source("a", lambda t: t).solve(), "call transient"),
        (lambda: pair().capacity("z", 1).transient(300), "connected to nothing"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(hl.HeatlabError, match=cause):
        attempt()
