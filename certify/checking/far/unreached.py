"""Which lines never ran. The sweep is not slowed by tracing, so its instances are run again for the lines left."""

from contextlib import suppress
from itertools import islice

from certify.checking.family import Family
from certify.checking.far.scheduler import Search
from certify.checking.far.trials import MOST_BUILDING, Trials
from certify.core.errors import CertifyError, describe_line
from certify.core.problem import Problem
from certify.solving.analysis import Analysis
from certify.symbolic.vetting.inspection import file_owner

_SOLUTIONS = 40
_SHOWN = 3


def rerun_sweep(trials: Trials, family: Family, bound: int) -> Search:
    """Ends early once every line has run."""
    constructor, budget = trials.obligations.constructor, trials.budget
    for size in range(bound + 1):
        for source in family.instances(size):
            if not trials.lines.unreached:
                return
            yield None
            budget.charge(60)
            certificate = budget.attempt(lambda: constructor.again(source, 0, {}), MOST_BUILDING, "building")  # noqa: B023
            if certificate is not None and not trials.answers_only and not trials.reduction.flips:
                _translate(trials, certificate.forward, source)
                _translate(trials, certificate.backward, certificate.target)


def _translate(trials: Trials, translator: object, instance: Problem) -> None:
    if not callable(translator) or not trials.lines.may_reach_more(translator):
        return

    def run() -> None:
        with suppress(CertifyError):
            for solution in islice(Analysis(instance).solutions(), _SOLUTIONS):
                translator(solution)

    trials.budget.charge(300)
    trials.budget.attempt(run, 50_000, "comparing")


def report_unreached(trials: Trials, is_complete: bool) -> None:
    lines = sorted(trials.lines.unreached)
    places = [describe_line(*line) for line in lines]
    trials.survey.unreached = [
        place[: place.index(f":{number}") + len(f":{number}")] for place, (_, number) in zip(places, lines, strict=True)
    ]
    own = [place for place, (file, _) in zip(places, lines, strict=True) if file_owner(file) != "certify"]
    if own and not trials.answers_only:
        what = f"{len(own)} line{'s' * (len(own) > 1)} of the construction and its translators"
        how = "never ran" if is_complete else "never ran in the search, nor in the part of the sweep that was traced"
        shown = "".join(f"\n  at {place}" for place in own[:_SHOWN])
        trials.survey.own_warnings.append(f"{what} {how}, so nothing is known of {'them' if own[1:] else 'it'}{shown}")
