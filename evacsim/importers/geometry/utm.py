"""Universal Transverse Mercator on WGS 84, so that tables need no GIS library.

Krüger's series to the third order, which is good to about a millimetre within a zone.
"""

import re

import numpy as np

from evacsim.arrays import Floats

_N = 1 / (2 * 298.257223563 - 1)  # the third flattening
_RADIUS = 0.9996 * 6378137 / (1 + _N) * (1 + _N**2 / 4 + _N**4 / 64)
_ECCENTRICITY = 2 * _N**0.5 / (1 + _N)
_ALPHA = (
    _N / 2 - 2 * _N**2 / 3 + 5 * _N**3 / 16,
    13 * _N**2 / 48 - 3 * _N**3 / 5,
    61 * _N**3 / 240,
)
_BETA = (_N / 2 - 2 * _N**2 / 3 + 37 * _N**3 / 96, _N**2 / 48 + _N**3 / 15, 17 * _N**3 / 480)
_DELTA = (2 * _N - 2 * _N**2 / 3 - 2 * _N**3, 7 * _N**2 / 3 - 8 * _N**3 / 5, 56 * _N**3 / 15)


def zone_at(lon: float, lat: float) -> str:
    """The coordinate system of the zone that holds this point.

    >>> zone_at(141.3, 38.4), zone_at(-71.6, -33.0)
    ('EPSG:32654', 'EPSG:32719')
    """
    return f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6)}"


def is_zone(crs: str) -> bool:
    """Whether the coordinate system is one of the zones."""
    return bool(re.fullmatch(r"EPSG:32[67](0[1-9]|[1-5]\d|60)", crs))


def forward(zone: str, points: Floats) -> Floats:
    """Longitudes and latitudes as eastings and northings."""
    meridian, origin = _origin(zone)
    lon, lat = np.radians(points[:, 0] - meridian), np.radians(points[:, 1])
    with np.errstate(all="ignore"):  # a pole, or the far side of the world
        sine = np.sin(lat)
        t = np.sinh(np.arctanh(sine) - _ECCENTRICITY * np.arctanh(_ECCENTRICITY * sine))
        z = np.arctan2(t, np.cos(lon)) + 1j * np.arctanh(np.sin(lon) / np.hypot(1, t))
        z = _RADIUS * (z + _series(_ALPHA, z))
    return np.column_stack([z.imag, z.real]) + origin


def inverse(zone: str, points: Floats) -> Floats:
    """Eastings and northings as longitudes and latitudes."""
    meridian, origin = _origin(zone)
    east, north = (points - origin).T / _RADIUS
    with np.errstate(all="ignore"):
        z = north + 1j * east
        z = z - _series(_BETA, z)
        conformal = np.arcsin(np.sin(z.real) / np.cosh(z.imag))
        lon = meridian + np.degrees(np.arctan2(np.sinh(z.imag), np.cos(z.real)))
        lat = np.degrees(conformal + _series(_DELTA, conformal))
    return np.column_stack([(lon + 180) % 360 - 180, lat])


def _series(terms: tuple[float, ...], angle: Floats) -> Floats:
    return np.sum([term * np.sin(2 * j * angle) for j, term in enumerate(terms, 1)], axis=0)


def _origin(zone: str) -> tuple[float, Floats]:
    code = int(zone.removeprefix("EPSG:"))
    return code % 100 * 6 - 183, np.array([500_000.0, 1e7 if code > 32700 else 0.0])
