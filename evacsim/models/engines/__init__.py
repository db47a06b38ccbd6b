"""Two independent ways to solve the LP on a STEN."""

from evacsim.choices import Solver
from evacsim.models.engines.interface import Engine as Engine


def engine_for(solver: Solver) -> Engine:
    """The network simplex where it is installed, unless HiGHS is asked for."""
    if solver == "auto":
        try:
            from evacsim.models.engines.network_simplex import network_simplex
        except ImportError:
            pass
        else:
            return network_simplex
    from evacsim.models.engines.linear_program import linear_program

    return linear_program
