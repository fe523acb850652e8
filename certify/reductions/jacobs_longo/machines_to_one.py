"""A direct form of Theorem 25 of Jacobs and Longo."""

from certify.core.reduction import Certificate, reduction
from certify.problems.windows_scheduling import WindowsScheduling
from certify.reductions.building_blocks.families import has_fixed_unit_jobs, schedules


@reduction(
    WindowsScheduling,
    WindowsScheduling,
    precondition=has_fixed_unit_jobs,
    bijection=True,
    instances=schedules((1, 2, 3, 4, 6), (1, 2, 3)),
    size={"jobs": "jobs", "max_period": "machines * max_period", "machines": 1},
    max_size=4,
)
def machines_to_one(source: WindowsScheduling) -> Certificate:
    """Multiplies every period by the number m of machines, which then take turns: start = m·t + machine.

    The output is far smaller than that of the printed construction.
    Source: a direct form of Jacobs and Longo 2014, Theorem 25.
    """
    m = source.machines
    return Certificate(
        WindowsScheduling(tuple(m * period for period in source.periods)),
        forward=lambda schedule: tuple(m * t + i for t, i in zip(*source.starts_and_machines(schedule), strict=True)),
        backward=lambda starts: source.schedule([t // m for t in starts], [t % m for t in starts]),
    )
