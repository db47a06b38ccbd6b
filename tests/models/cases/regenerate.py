"""Rewrite answers.json from the HiGHS form. Run: python tests/models/cases/regenerate.py

No price is read from a dual. Each is found by solving again with one place more or one person fewer.
"""

import json
from pathlib import Path

import evacsim

HERE = Path(__file__).parent


def answer(level):
    total, quickest = (
        evacsim.solve(level, objective=o, solver="highs") for o in ("total", "quickest")
    )

    def price(node, **change):
        other = evacsim.solve(level.with_node(node.id, **change), solver="highs")
        same = other.stranded == total.stranded
        return total.total_minutes - other.total_minutes if same else None

    return {
        "saved": total.saved,
        "stranded": total.stranded,
        **{
            plan.objective: {k: getattr(plan, k) for k in ("total_minutes", "finish_minute")}
            for plan in (total, quickest)
        },
        "shelter_prices": {
            node.id: 0 if node.shelter == "unlimited" else price(node, shelter=node.shelter + 1)
            for node in level.nodes
            if node.shelter is not None
        },
        "origin_prices": {n.id: price(n, people=n.people - 1) for n in level.nodes if n.people},
    }


if __name__ == "__main__":
    paths = sorted(HERE.glob("*.toml"))
    rows = (f'  "{path.stem}": {json.dumps(answer(evacsim.load(path)))}' for path in paths)
    (HERE / "answers.json").write_text("{\n" + ",\n".join(rows) + "\n}\n")
