"""The shelters that OpenStreetMap's own tags mark."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evacsim.importers.conventions import notation, osm_shelters, osm_tags
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted, printable, quoted
from evacsim.importers.survey import Spot, Survey

_COUNT = re.compile(r"(\d{1,3}(?:[,. ]\d{3}){1,2}|\d{1,8})(?:\.0)? ?(?:人|名|people|persons)?")


def shelters_in(layer: Layer, options: Options) -> Layer | None:
    """The tagged shelters of a layer of points or areas whose columns are OpenStreetMap's tags."""
    keyed = {"emergency", "emergency:social_facility", *osm_tags.PACKED} & set(layer.header)
    if not (keyed and layer.geometry) or layer.has_lines or layer.role not in (None, "shelters"):
        return None
    if {"name", "places", "tsunami"} & options.columns.keys():
        return None
    shapes, tagged = [], []
    for i, (row, shape) in enumerate(zip(layer.rows, layer.geometry, strict=True)):
        tags = {k: notation.text(v) for k, v in zip(layer.header, row, strict=True) if v != ""}
        for key in osm_tags.PACKED:
            tags = osm_tags.unpacked(tags.get(key, "")) | tags
        if osm_shelters.is_shelter(tags):
            shapes.append(shape)
            tagged.append(tags | {"@id": layer.place(i)})
    return replace(layer, geometry=shapes, tags=tagged) if shapes else None


def add_tagged_shelters(
    survey: Survey, layers: Sequence[Layer], options: Options, report: Report
) -> None:
    """Those marked for tsunami. Where none is, those marked for no hazard in particular."""
    for layer in layers:
        marks = [osm_shelters.for_tsunami(tags) for tags in layer.tags]
        wanted, count = True if any(marks) else None, 0
        for tags, mark, shape in zip(layer.tags, marks, layer.geometry or (), strict=True):
            points = np.array([point for part in shape.parts for point in part])
            x, y = ((points.min(axis=0) + points.max(axis=0)) / 2).tolist()
            place = str(tags["@id"])
            name = next((tags[key] for key in ("name", "name:en", "name:ja") if key in tags), "")
            spot = Spot((x, y), layer.name, place, layer.crs, printable(str(name))[:200])
            spot.is_shelter = spot.incidental = True
            if not options.osm_shelters or mark is not wanted:
                why = "not marked for tsunami" if options.osm_shelters else "(--no-osm-shelters)"
                report.count("Dropped", f"tagged shelters {why}", spot.name or place)
                survey.rejected.append(spot)
                continue
            stated = notation.narrow(str(osm_shelters.capacity(tags))).strip()
            if found := _COUNT.fullmatch(stated):
                spot.places = int(re.sub(r"\D", "", found[1]))
            elif stated:
                what = "capacity tags that are not one number"
                report.count("Dropped", what, f"{place}: {quoted(stated)}")
            if not mark:
                what = "tagged shelters that name no hazard, and may be only for a fire"
                report.count("Check", what, spot.name or place)
            survey.spots.append(spot)
            count += 1
        if others := max(len(layer.rows) - len(layer.tags), 0):
            report.say(
                "Dropped", f"{layer.name}: {counted(others, 'feature')} with no shelter's tags"
            )
        if count:
            survey.credits.append(osm_tags.CREDIT)
            shelters = counted(count, "tagged shelter")
            report.say("Read", f"{layer.name}: {shelters} (--no-osm-shelters leaves them out)")
