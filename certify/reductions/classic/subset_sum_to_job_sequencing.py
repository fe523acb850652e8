"""Subset sum to job sequencing."""

from certify.core.reduction import Certificate, reduction
from certify.problems.job_sequencing import JobSequencing
from certify.problems.subset_sum import SubsetSum


@reduction(SubsetSum, JobSequencing, size={"jobs": "sizes"})
def subset_sum_to_job_sequencing(source: SubsetSum) -> Certificate:
    """Each size is a job with that time and penalty, due at the total; the rest of the sum may be lost.

    Source: Karp 1972.
    """
    jobs = tuple((size, source.total, size) for size in source.sizes)
    target = JobSequencing(jobs, budget=sum(source.sizes) - source.total)
    return Certificate(
        target,
        forward=lambda chosen: tuple(sorted(range(len(jobs)), key=lambda job: job not in chosen)),
        backward=lambda order: frozenset(job for job, is_late in enumerate(target.late(order)) if not is_late),
    )
