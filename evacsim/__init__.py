"""Optimal tsunami evacuation on a space-time expanded network.

The names here are the public API; docs/reference.md lists them. The modules beneath are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from evacsim.plan import display

if TYPE_CHECKING:
    from evacsim.analysis.design import design as design
    from evacsim.analysis.obedience import drill as drill
    from evacsim.analysis.roads import rank_roads as rank_roads
    from evacsim.analysis.roads import road_losses as road_losses
    from evacsim.analysis.shelters import rank_shelters as rank_shelters
    from evacsim.analysis.shelters import shelter_curve as shelter_curve
    from evacsim.analysis.siting import site as site
    from evacsim.analysis.spending import spending as spending
    from evacsim.errors import EvacsimError as EvacsimError
    from evacsim.errors import LevelError as LevelError
    from evacsim.errors import TooLargeError as TooLargeError
    from evacsim.export.graph import sten_graph as sten_graph
    from evacsim.importers.exchange import from_networkx as from_networkx
    from evacsim.importers.exchange import to_networkx as to_networkx
    from evacsim.level.reading import load as load
    from evacsim.level.saving import save as save
    from evacsim.level.schema import Level as Level
    from evacsim.level.schema import Link as Link
    from evacsim.level.schema import Node as Node
    from evacsim.models import solve as solve
    from evacsim.plan.result import Plan as Plan

# Loaded on first use, so that the command line starts at once.
_HOMES = {
    "EvacsimError": "errors",
    "LevelError": "errors",
    "TooLargeError": "errors",
    "load": "level.reading",
    "Level": "level.schema",
    "Link": "level.schema",
    "Node": "level.schema",
    "solve": "models",
    "Plan": "plan.result",
    "from_networkx": "importers.exchange",
    "to_networkx": "importers.exchange",
    "save": "level.saving",
    "rank_shelters": "analysis.shelters",
    "shelter_curve": "analysis.shelters",
    "rank_roads": "analysis.roads",
    "road_losses": "analysis.roads",
    "site": "analysis.siting",
    "design": "analysis.design",
    "drill": "analysis.obedience",
    "spending": "analysis.spending",
    "sten_graph": "export.graph",
}
__all__ = list(_HOMES)

display.as_html = lambda plan: import_module("evacsim.export.notebook").plan_html(plan)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'evacsim' has no attribute {name!r}")
    return getattr(import_module(f"evacsim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
