import os
from importlib.util import find_spec

import pytest
from hypothesis import settings

from evacsim.cli import main
from osm_services import mock as mock

WITHOUT_GIS = find_spec("pyogrio") is None
os.environ["SDL_VIDEODRIVER"] = "dummy"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    """Keep every test out of the user's own folders and language."""
    monkeypatch.setenv("EVACSIM_HOME", str(tmp_path / "home"))
    for service in ("EVACSIM_NOMINATIM", "EVACSIM_OVERPASS"):  # no address: only a mock is asked
        monkeypatch.setenv(service, "")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture
def run(capsys):
    """Run the command line; gives the exit status, stdout and stderr."""

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        out, err = capsys.readouterr()
        if WITHOUT_GIS and 'needs the "gis" extra' in err:
            pytest.skip("the gis extra is not installed")
        return stop.value.code, out, err

    return run
