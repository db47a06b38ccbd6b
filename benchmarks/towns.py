"""The levels that the benchmarks run on, by name. The real ones come from a folder of data."""

import tempfile
from pathlib import Path

import evacsim
from benchmarks.generated import grid_town, queue_town, tiled
from benchmarks.report import run_command
from evacsim import Level

FILES = (
    *("arahama", "seaside", "kochi", "kochi-curve", "iquique"),
    *("ishinomaki-cars", "kochi-cars"),
)
# A file to find, a pattern for the sources beside it (or none, for its folder), and the flags.
IMPORTS = {
    "sioux-falls": (
        "SiouxFalls_net.tntp",
        "SiouxFalls_*.tntp",
        " ".join(f"--shelter={corner}=110000" for corner in (1, 2, 13, 20)),
    ),
    "ishinomaki-drive": (
        "ishinomaki.overpass.json",
        "ishinomaki.overpass.json",
        "--mode drive --people 4000 --shelter 141.308,38.424 --shelter 141.296,38.433=1000 "
        "--shelter 141.290,38.443=1000",
    ),
    "kochi-drive": ("kochi/linksdb.csv", "*db.csv", "--crs EPSG:32653 --mode drive --per-car 2"),
    "kochi-both": (
        "kochi/linksdb.csv",
        "*db.csv",
        "--crs EPSG:32653 --mode both --ready rayleigh:5,8",
    ),
    "seaside-curve": ("seaside/road_network.shp", "", "--ready seaside"),
    "seaside-both": ("seaside/road_network.shp", "", "--mode both --start 15"),
}
# Another level, and the changes to each of its nodes.
VARIANTS = {
    "kochi-cars-366": ("kochi-cars", lambda n: {"shelter": n.shelter and 366}),
    "kochi-x10": (
        "kochi",
        lambda n: {"people": 10 * n.people, "shelter": n.shelter and 10 * n.shelter},
    ),
}


def open_level(name: str, data: Path | None) -> Level | None:
    """The level of this name or path; None if it needs outside data that is absent."""
    kind, _, size = name.partition("-")
    if kind in ("grid", "queue"):
        return (grid_town if kind == "grid" else queue_town)(round(int(size) ** 0.5))
    if name.endswith("-tiled"):
        level = open_level(name.removesuffix("-tiled"), data)
        return level and tiled(level, 3)
    if name in VARIANTS:
        level, changes = open_level(VARIANTS[name][0], data), VARIANTS[name][1]
        return level and level.replace(nodes=[n.replace(**changes(n)) for n in level.nodes])
    if name not in (*FILES, *IMPORTS):
        return evacsim.load(name)
    sought, sources, flags = IMPORTS.get(name, (f"{name}.toml", "", ""))
    path = next(data.rglob(sought), None) if data else None
    if path is None or name in FILES:
        return path and evacsim.load(path)
    with tempfile.TemporaryDirectory() as folder:
        made = Path(folder, f"{name}.toml")
        files = sorted(path.parent.glob(sources)) if sources else [path.parent]
        run_command("import", *files, *flags.split(), "-o", made)
        return evacsim.load(made)
