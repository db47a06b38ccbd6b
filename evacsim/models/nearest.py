"""What people do with no plan: head for the nearest shelter, queue, and try the next if it is full."""

from evacsim.models.job import Job
from evacsim.models.queues import Group, follow_crowd
from evacsim.plan.result import Plan
from evacsim.sten.town import Town


def solve_nearest(town: Town, job: Job) -> Plan:
    """The plan that nobody made."""
    groups = [Group(origin, int(town.people[origin])) for origin in town.origins.tolist()]
    return Plan("nearest", "total", town, follow_crowd(town, groups, "nearest", job.progress))
