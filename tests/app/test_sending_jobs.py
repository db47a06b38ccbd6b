"""A job reaches its worker whatever the window does meanwhile."""

from multiprocessing import Pipe

from evacsim.app.pickling import LevelPickler
from evacsim.app.worker import _send


class Meddler:
    """Adds to a dictionary in the middle of its pickling, as a frame's cached property may."""

    def __init__(self, job):
        self.job = job

    def __reduce__(self):
        self.job["cached"] = 1
        return int, ()


def test_a_plan_may_cache_more_while_it_is_sent():
    job, (near, far) = {"plan": 2}, Pipe()
    job["frame"] = Meddler(job)
    _send(near, LevelPickler(), job)
    assert LevelPickler().unpack(far.recv_bytes()) == {"plan": 2, "frame": 0, "cached": 1}
