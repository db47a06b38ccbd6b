"""The one scale on which a run's potentials are coloured and numbered."""

import numpy as np

from evacsim.arrays import Floats
from evacsim.plan.prices import PERSON


def _less_persons(potential: Floats) -> Floats:
    return potential - np.round(potential / PERSON) * PERSON


class Heat:
    """A potential that costs a person counts its steps from the least of its kind."""

    def __init__(self, potentials: Floats) -> None:
        finite = potentials[np.isfinite(potentials)]
        dear = finite[finite > PERSON / 2]
        self.costs_a_person = bool(len(dear))
        self._least = float(_less_persons(dear).min()) if len(dear) else 0.0
        self.top = max(float(self.steps(finite).max(initial=0)), 1.0)

    def steps(self, potential: Floats) -> Floats:
        """Potentials as they are shown, in steps."""
        return np.where(potential > PERSON / 2, _less_persons(potential) - self._least, potential)
