import pytest

from importers.desk import Desk


@pytest.fixture
def desk(tmp_path, run, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Desk(tmp_path, run)
