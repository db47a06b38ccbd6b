"""Whether an edit changed only amounts, and so left every place where it was and as it is called."""

from evacsim.level.fields import Table
from evacsim.level.schema import Level

_AMOUNTS = {"shelter", "capacity", "car_capacity"}
_UNSEEN = {"people", "start", "floods", "cars", "riders", "anchor", "car_anchor", "closes"}


def is_same_map(one: Level, other: Level) -> bool:
    """It is quick where one was edited from the other, since they then share most of their parts."""
    shapes = {(len(x.nodes), len(x.links), x.crs, x.per_car) for x in (one, other)}
    pairs = zip((*one.nodes, *one.links), (*other.nodes, *other.links), strict=False)
    return len(shapes) == 1 and all(a is b or _kind(a) == _kind(b) for a, b in pairs)


def _kind(part: Table) -> dict[str, object]:
    """The fields that a name may rest on. Of an amount, only whether it is absent, zero or unlimited."""
    return {
        k: 1 if k in _AMOUNTS and v not in (None, 0, "unlimited") else v
        for k, v in part
        if k not in _UNSEEN
    }
