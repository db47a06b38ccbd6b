"""`evacsim import`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from evacsim.cli.options import check_level_name
from evacsim.cli.terminal import progress_bar
from evacsim.errors import EvacsimError
from evacsim.importers.options import (
    DEPTH,
    PER_CAR,
    RIDERS,
    SEATS,
    SNAP,
    Decimal,
    Modes,
    Options,
    Pick,
    Role,
)


def _flag(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


Words = list[str] | None
Files = list[Path] | None


def command(
    sources: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="SOURCE...",
            help="Files, folders or zips: OpenStreetMap, shapefile, GeoJSON, GeoPackage, KML, CSV, "
            "Excel, GMNS, TNTP, MATSim, GraphML, and grids of the water (.tif, .asc, fgmax).",
        ),
    ] = None,
    *,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The level to write (.toml).")
    ],
    place: Annotated[str | None, _flag("NAME", "Download this town from OpenStreetMap.")] = None,
    bbox: Annotated[
        str | None, _flag("W,S,E,N", "Download this area, in degrees, from OpenStreetMap.")
    ] = None,
    preview: Annotated[
        Path | None, _flag("FILE.png", "Draw the result, with what was dropped marked.")
    ] = None,
    mode: Annotated[
        Modes | None,
        typer.Option(
            help="How people go. One-way streets bind cars only; but with no --mode, links that all "
            "state a time and a capacity stay one-way. [default: walk; drive for a traffic model]"
        ),
    ] = None,
    people: Annotated[
        Words,
        _flag(
            "N|FILE",
            "A table, map or grid that says where they are, or how many there are. N scales the data's people; "
            "if it has none, N is spread over the streets by length, or equally over TNTP's zones, "
            "leaving out shelters and nodes with no road to one.",
        ),
    ] = None,
    shelters: Annotated[Files, _flag("FILE", "A file of shelters.")] = None,
    nodes: Annotated[Files, _flag("FILE", "A file of nodes.")] = None,
    shelter: Annotated[
        Words, _flag("WHERE[=PLACES]", "A shelter at a node, at X,Y or at LON,LAT. Repeatable.")
    ] = None,
    places: Annotated[
        int | None, _flag("N", "Places in a shelter that states none. [default: unlimited]")
    ] = None,
    osm_shelters: Annotated[
        bool, typer.Option(help="Use the shelters that OpenStreetMap's tags mark.")
    ] = True,
    flood: Annotated[
        Files, _flag("FILE", "Flooded areas, or a grid of the greatest depth.")
    ] = None,
    arrival: Annotated[
        Words, _flag("MINUTE|FILE", "When the flood comes, or a grid of its arrival times.")
    ] = None,
    dry_ground: Annotated[
        bool | None,
        typer.Option(
            help="Count ground beyond the flood as safe. [default: if there is no shelter]"
        ),
    ] = None,
    elevation: Annotated[
        Files, _flag("FILE", "A grid of heights. Walking is timed by the slope, each way.")
    ] = None,
    districts: Annotated[
        Files, _flag("FILE", "The boundaries of districts. For a census: --column district=HEADER.")
    ] = None,
    start: Annotated[float | None, _flag("MINUTE", "When everyone can leave.")] = None,
    ready: Annotated[
        str | None,
        _flag(
            "CURVE",
            "Leaving late: MINUTE:SHARE,... as in 10:0,12:0.5,20:1; or rayleigh:DELAY,SIGMA, cut "
            "off at 3 sigma; or seaside, which is rayleigh:10,1.65 as in the studies of that town.",
        ),
    ] = None,
    per_car: Annotated[
        float | None,
        _flag(
            "N",
            "People in each car. With --mode drive it divides people and places. "
            f"[default: 1; {PER_CAR} with both modes]",
        ),
    ] = None,
    seats: Annotated[
        float | None,
        _flag(
            "PERCENT",
            "Both modes: who has a seat in a car. Homes with no road to any parking have no "
            f"seats or riders. [default: {SEATS}]",
        ),
    ] = None,
    riders: Annotated[
        float | None,
        _flag("PERCENT", f"Both modes: who cannot walk. Each gets a seat. [default: {RIDERS}]"),
    ] = None,
    parking: Annotated[
        str | None,
        _flag(
            "N|unlimited",
            "Both modes: cars at each shelter that a road reaches. [default: one to 10 places]",
        ),
    ] = None,
    car_speed: Annotated[Words, _flag("[CLASS=]KM/H", "Both modes: --speed, for the cars.")] = None,
    car_flow: Annotated[Words, _flag("[CLASS=]N", "Both modes: --flow, for the cars.")] = None,
    speed: Annotated[
        Words,
        _flag(
            "[CLASS=]KM/H",
            "The speed on every road, or on one class. Naming a class opens it to this mode.",
        ),
    ] = None,
    width: Annotated[Words, _flag("[CLASS=]METRES", "The width that walkers can use.")] = None,
    lanes: Annotated[Words, _flag("[CLASS=]N", "Lanes in each direction.")] = None,
    flow: Annotated[
        Words, _flag("[CLASS=]N", "People a minute per metre of width, or cars a minute per lane.")
    ] = None,
    depth: Annotated[float, _flag("METRES", "The depth of water that stops people.")] = DEPTH,
    snap: Annotated[float, _flag("METRES", "Drop points further than this from a road.")] = SNAP,
    column: Annotated[
        Words, _flag("KEY=HEADER", "Name a column, as in length=DIST. KEY= ignores one.")
    ] = None,
    unit: Annotated[
        Words,
        _flag(
            "KEY=UNIT",
            "Name a unit, as in length=ft, grids=s or capacity=/h/lane. "
            "xy=none says that x and y are only a sketch.",
        ),
    ] = None,
    crs: Annotated[
        str | None, _flag("EPSG:CODE", "The coordinate system of files that state none.")
    ] = None,
    decimal: Annotated[
        Decimal | None, typer.Option(help="The decimal mark in tables, to settle 1,234.")
    ] = None,
    pick: Annotated[
        Pick | None,
        typer.Option(help="What to take from a cell with two counts, such as indoor and outdoor."),
    ] = None,
    keep_nodes: Annotated[
        bool, typer.Option("--keep-nodes", help="Keep pass-through nodes and islands.")
    ] = False,
    step: Annotated[float | None, _flag("MINUTES", "The time step. [default: chosen]")] = None,
    title: Annotated[
        str | None, _flag("TEXT", "The level's title. [default: the place, or the output's name]")
    ] = None,
    credit: Annotated[
        str | None,
        _flag(
            "TEXT",
            "Whose data it is, for the screen and exports. OpenStreetMap, TNTP, a GMNS dataset_name, "
            "a GeoJSON attribution and a LICENSE file's copyright line are credited without it.",
        ),
    ] = None,
) -> None:
    """Make a level from real data, and print what was read, assumed and dropped."""
    from evacsim.importers import flags
    from evacsim.importers.conventions.departures import departure_curve
    from evacsim.importers.conventions.hazard_maps import bounds
    from evacsim.importers.geometry.crs import standard
    from evacsim.level.fields import MAX_MINUTES, MAX_PEOPLE, MIN_STEP

    counts = [count for word in people or () if (count := flags.count(word)) is not None]
    if len(counts) > 1:
        raise EvacsimError("--people: give one number.")
    roles: dict[Path, Role] = {Path(w): "people" for w in people or () if flags.count(w) is None}
    for path in (path for path in roles if not path.exists()):
        raise EvacsimError("--people {path}: it is neither a whole number nor a file.", path=path)
    roles |= dict.fromkeys(shelters or (), "shelters")
    roles |= dict.fromkeys(nodes or (), "nodes")
    roles |= dict.fromkeys(flood or (), "flood")
    roles |= dict.fromkeys(elevation or (), "elevation")
    roles |= {path: "districts" for path in districts or () if path not in roles}
    minute = None
    for word in arrival or ():
        if os.path.exists(word) and not word.isdecimal():
            roles[Path(word)] = "arrival"
        elif minute is not None or not (time := bounds(word, "floods", 1)) or time[0] != time[1]:
            raise EvacsimError(
                "--arrival {word}: give one number of minutes, or a file.", word=word
            )
        else:
            minute = time[0]
    if not sources and not roles and place is None and bbox is None:
        raise EvacsimError(
            "Name the files to import, or a --place: evacsim import SOURCE... -o FILE"
        )
    if preview and preview.suffix.lower() != ".png":
        raise EvacsimError("--preview {preview}: its name must end in .png.", preview=preview)
    flags.within("--arrival", minute, 0, MAX_MINUTES)
    flags.within("--people", counts[0] if counts else None, 0, MAX_PEOPLE)
    flags.within("--places", places, 0, MAX_PEOPLE)
    flags.within("--start", start, 0, MAX_MINUTES)
    flags.within("--per-car", per_car, 1, 1000)
    flags.within("--seats", seats, 0, 100)
    flags.within("--riders", riders, 0, 100)
    if seats is not None and 0 < seats < 1:
        raise EvacsimError("--seats {seats:g}: give a percentage, as in 80.", seats=seats)
    flags.within("--depth", depth, 0.001, 10_000)
    flags.within("--snap", snap, 0, 1_000_000)
    flags.within("--step", step, MIN_STEP, MAX_MINUTES)
    options = Options(
        mode=mode,
        roles=roles,
        columns=flags.column_flags(column or ()),
        units=flags.unit_flags(unit or ()),
        decimal=decimal,
        pick=pick,
        crs=standard(crs or "", "--crs"),
        speed=flags.class_flags("--speed", speed or ()),
        width=flags.class_flags("--width", width or ()),
        lanes=flags.class_flags("--lanes", lanes or ()),
        flow=flags.class_flags("--flow", flow or ()),
        car_speed=flags.class_flags("--car-speed", car_speed or ()),
        car_flow=flags.class_flags("--car-flow", car_flow or ()),
        seats=seats,
        riders=riders,
        parking=None if parking is None else flags.places_flag(f"--parking {parking}", parking),
        people=counts[0] if counts else None,
        per_car=per_car,
        start=start,
        ready=() if ready is None else departure_curve(ready),
        shelters=tuple(map(flags.shelter_flag, shelter or ())),
        places=places,
        snap=snap,
        osm_shelters=osm_shelters,
        depth=depth,
        arrival=minute,
        dry_ground=dry_ground,
        preview=preview is not None,
        keep_nodes=keep_nodes,
        step=step,
        title=title or "",
        credit=credit or "",
    )
    _run(sources or [], place, bbox, output, preview, options)


def _run(
    sources: list[Path],
    place: str | None,
    bbox: str | None,
    output: Path,
    preview: Path | None,
    options: Options,
) -> None:
    from evacsim.files.atomic import check_writable, replacing, write_text
    from evacsim.importers.pipeline import check_not_a_source, import_level
    from evacsim.importers.report import Report, check_limit, counted, printable
    from evacsim.level.reading import MAX_MEGABYTES
    from evacsim.level.writing import dumps

    for path in filter(None, (output, preview)):
        check_writable(path)
        check_not_a_source(path, [*sources, *options.roles])
    check_level_name(output)
    report = Report()
    with progress_bar() as progress:
        if place is not None or bbox is not None:
            from evacsim.importers.download import download

            path, outline = download(place, bbox, report, progress)
            sources, options = [path, *sources], replace(options, outline=outline)
        level = import_level(sources, options, report, progress)
    if not level.title:
        level = level.model_copy(update={"title": printable(place or output.stem)})
    text = dumps(level)
    check_limit(output, len(text.encode()) / 2**20, MAX_MEGABYTES, "MB")
    if preview:
        from evacsim.export.preview import write_preview

        write_preview(level, report, preview)
        report.say("Made", f"{preview}: a picture of it")
    if output.exists() and (old := output.read_bytes()) != text.encode():  # it may hold edits
        with replacing(kept := output.with_name(output.name + ".bak")) as scratch:
            scratch.write_bytes(old)
        report.say("Made", f"{kept}: the level that was there before")
    write_text(output, text)
    shelters = sum(node.shelter is not None and not node.dry_ground for node in level.nodes)
    report.say(
        "Made",
        f"{output}: {counted(len(level.nodes), 'node')}, {counted(len(level.links), 'link')}, "
        f"{sum(node.people for node in level.nodes):,} {level.unit}, {counted(shelters, 'shelter')}"
        + " and dry ground"
        * any(node.dry_ground for node in level.nodes),
    )
    print(report)
