"""The claims that a certificate can make, each checked against the instances in the file."""

from collections.abc import Iterable, Mapping
from typing import Any

from certify.core.acceptance import accepts
from certify.core.errors import InvalidInstance
from certify.core.exact import number_from_json
from certify.core.optimization import Optimization
from certify.core.problem import Problem
from certify.evidence.verifier import formulas, groups, optima
from certify.evidence.verifier.expressions import NoImage, run_nodes, stored_translator, translated_between
from certify.evidence.verifier.findings import Rejected, Unchecked, Verification, require, whole_numbers
from certify.evidence.verifier.lrat import check_refutation
from certify.evidence.verifier.optima import is_stored_solution
from certify.evidence.verifier.structure import STRUCTURAL
from certify.models.model import Model
from certify.models.names import nameable_problems

MAX_TRIED = 1_000_000
_MAX_TRANSLATED = 20_000
_SIDES = ("source", "target")
_ANSWERS = {"yes-to-no": ("yes", "no"), "no-to-yes": ("no", "yes")}


class Verifier:
    def __init__(self, own_problems: Iterable[type[Problem]], found: Verification) -> None:
        self._problems = nameable_problems() | {problem.problem_name: problem for problem in own_problems}
        self._found = found

    def problem(self, data: Mapping[str, Any]) -> type[Problem]:
        if data["problem"] not in self._problems:
            raise Unchecked(f"the problem {data['problem']!r} is not built in; supply it with --problems FILE.py")
        problem = self._problems[data["problem"]]
        self._found.trust(f"the definition of {problem.problem_name} in {problem.__module__}")
        return problem

    def instance(self, data: Mapping[str, Any]) -> Problem:
        return self.problem(data).from_json(data)

    def _note(self, instance: Problem, what: str) -> None:
        text = repr(instance)
        self._found.checked.append(f"{text if len(text) <= 100 else text[:100] + '...'} {what}")

    def answer(self, data: Mapping[str, Any]) -> str:
        """An instance has its stated answer, which is returned."""
        instance = self.instance(data["instance"])
        if data["answer"] == "yes":
            require(is_stored_solution(instance, data["solution"]), "the solution does not solve the instance")
            self._note(instance, "is a yes: the definition accepts the solution")
            if "optimum" in data:
                self._optimum(instance, data)
        elif data["answer"] == "no":
            self._note(instance, f"is a no: {self._refusal(instance, data['reason'])}")
        else:
            raise Unchecked("the instance was not decided")
        return str(data["answer"])

    def _optimum(self, instance: Problem, data: Mapping[str, Any]) -> None:
        stored = None if data["optimum"] is None else number_from_json(data["optimum"])
        require(isinstance(instance, Optimization), "the instance is no optimisation problem")
        require(optima.checked_optimum(instance, self._found) == stored, "the stored optimum is not the optimum")
        require(is_stored_solution(instance, data["solution"], stored), "the solution is not optimal")
        self._note(instance, "is unbounded" if stored is None else f"has the optimum {stored}, as the solution does")

    def _refusal(self, instance: Problem, reason: Mapping[str, Any]) -> str:
        kind = reason["kind"]
        if (type(instance), kind) in STRUCTURAL:
            return STRUCTURAL[type(instance), kind](instance, reason)
        if kind == groups.KIND:
            return groups.check_removals(instance, reason, self._refusal)
        if kind == "exhaustion":
            space = instance.candidates()
            require(space.scope is None, "these solutions have no fixed length")
            if space.count() > MAX_TRIED:
                raise Unchecked(f"there are over {MAX_TRIED:,} candidates to try")
            require(not any(accepts(instance, candidate) for candidate in space), "the instance has a solution")
            return f"the definition rejects all {space.count():,} candidates"
        if kind == "solver" and isinstance(instance, Model):
            require(not self._has_solution(instance), "the instance has a solution")
            return "it was decided again"
        if kind == "lrat":
            clauses = formulas.rebuild(instance, reason).clauses
            if reason["encoding"] == "traced":
                self._found.trust("certify's tracing of the definition into clauses (certify.symbolic)")
            return f"{check_refutation(clauses, reason['proof']):,} LRAT steps refute {len(clauses):,} rebuilt clauses"
        raise Unchecked("the no comes without a reason that can be checked")

    def _add_problems_of_audit(self, case: Mapping[str, Any]) -> None:
        """An audit's case has the subject `AUDIT CLAIM`. It is loaded only if it is installed, and needed."""
        if any(case.get(side) and case[side]["instance"]["problem"] not in self._problems for side in _SIDES):
            from certify.auditing.audit import installed_audits

            if load := installed_audits().get(case["subject"].partition(" ")[0]):
                self._problems = {problem.problem_name: problem for problem in load().problems} | self._problems

    def counterexample(self, case: Mapping[str, Any]) -> None:
        kind, subject = case["kind"], repr(case["subject"])
        self._add_problems_of_audit(case)
        answers = {side: self.answer(case[side]) for side in _SIDES if case.get(side)}
        if kind in _ANSWERS:
            first, second = _ANSWERS[kind]
            require(
                answers == {"source": first, "target": first if case["flips"] is True else second},
                f"the answers are not a {kind} failure",
            )
            source, target = (self.instance(case[side]["instance"]) for side in _SIDES)
            if kind == "no-to-yes" and isinstance(source, Optimization):
                is_outside = optima.has_no_constraint(target, self._found)
                require(not is_outside, "an infeasible source under a target without constraints is outside the claim")
            self._found.take_word(
                f"that {subject} builds this target from this source, and should "
                f"{'flip' if case['flips'] is True else 'keep'} the answer"
            )
        elif kind in ("optimum", "value", "lost", "count"):
            source, target = (self.instance(case[side]["instance"]) for side in _SIDES)
            optima.check_case(case, source, target, self._found)
        elif kind in ("forward", "backward"):
            instances = (self.instance(case[side]["instance"]) for side in _SIDES)
            sides = self._translated_between(case, *instances)
            require(case.get("obstruction") or not case.get("flips"), "a flipping translator needs an obstruction")
            require(not isinstance(sides[0], Optimization), "the translators of an optimisation take only optima")
            origin, destination = sides if kind == "forward" else sides[::-1]
            require(
                is_stored_solution(origin, case["solution"]) and not is_stored_solution(destination, case["image"]),
                "this is no solution whose image fails",
            )
            self._note(origin, "has a solution whose stored image is no solution")
            self._found.take_word(f"that {subject} builds this target, and that its {kind} translator gives this image")
        elif kind == "malformed-target" and case.get("refused"):
            self._refused(case["refused"])
            self._found.take_word(f"that {subject} builds these fields from this source")
        elif kind == "size":
            target = self.instance(case["target"]["instance"])
            require(target.measures()[case["measure"]] > case["limit"], "the target is within the limit")
            self._note(target, f"has {case['measure']} above {case['limit']}")
            self._found.take_word(f"that {subject} builds this target, and that its bound comes to this limit")
        elif kind == "lemma" and "formula" in case:
            values = dict(zip(case["values"], whole_numbers(list(case["values"].values())), strict=True))
            require(not run_nodes(case["formula"], values)[-1], "the stored statement is true at these values")
            self._found.checked.append(f"the stored statement is false at {values}")
            self._found.take_word(f"that the stored statement is that of {subject}")
        elif kind in ("lemma", "gadget") and case.get("claimed") in ("yes", "no"):
            require(answers["target"] != case["claimed"], "the instance has the answer that was claimed")
            self._found.take_word(f"that {subject} says that this instance is a {case['claimed']}")
        else:
            raise Unchecked(f"this {kind} failure shows only when the code is run")

    def _refused(self, fields: Mapping[str, Any]) -> None:
        try:
            self.instance(fields)
        except InvalidInstance as error:
            self._found.checked.append(f"the stored output is no instance of {fields['problem']}: {error}")
        else:
            raise Rejected("the stored output is a valid instance")

    def reduction(self, data: Mapping[str, Any]) -> None:
        """Each stored translator takes every solution to a solution, and the answers agree, or flip, as claimed."""
        instances = self.instance(data["source"]), self.instance(data["target"])
        if isinstance(instances[0], Optimization):
            raise Unchecked("the claim is about optimal solutions, for which no translator is stored")
        if any(isinstance(instance, Model) and instance.candidates().scope for instance in instances):
            raise Unchecked("no translator is stored for variables that have no end of values")
        source, target = self._translated_between(data, *instances)
        gaps = []
        for direction, origin, destination in (("forward", source, target), ("backward", target, source)):
            stored, space = data[direction], origin.candidates()
            translate = stored_translator(stored, origin, destination)
            try:
                if space.count() <= _MAX_TRANSLATED and space.scope is None:
                    # `accepts` may change its argument, so it gets a copy.
                    solutions = (s for s in space if accepts(origin, space.canonical(s)))
                    images = (destination.candidates().canonical(translate(s)) for s in solutions)
                    require(
                        all(accepts(destination, image) for image in images),
                        f"{direction} takes a solution to a non-solution",
                    )
                else:
                    from certify.evidence.by_solver import translate_every_solution

                    translate_every_solution(origin, destination, translate, self._found)
                self._note(origin, f"has no solution that {direction} takes to a non-solution")
            except NoImage:
                require(not (stored and stored["complete"]), f"{direction} has no case for some solution")
                gaps.append(f"{direction} is not stored for every solution")
            except Unchecked as gap:
                gaps.append(str(gap))
        if gaps:
            raise Unchecked("; ".join(gaps))
        if data.get("flips"):
            require(data.get("obstruction"), "the two instances have the same answer, which should flip")
            self._one_is_a_yes(*instances[:: 1 if data["obstruction"] == "target" else -1])

    def _translated_between(self, data: Mapping[str, Any], source: Problem, target: Problem) -> tuple[Problem, Problem]:
        require(type(data.get("flips", False)) is bool, "`flips` is neither true nor false")
        if data.get("obstruction"):
            require(data.get("flips"), "an obstruction has no place in a reduction that keeps the answer")
            self._found.trust(f"that a solution of the {data['obstruction']}'s obstruction shows it to be a no")
        return translated_between(data, source, target)

    def _one_is_a_yes(self, plain: Problem, obstructed: Problem) -> None:
        """The translators show that not both are. But a no need not have an obstruction, so both may be a no."""
        for instance in (plain, obstructed):
            if self._has_solution(instance):
                return self._note(instance, "is a yes, so the other instance is a no")
        raise Rejected("both instances are a no, but the answer should flip")

    def _has_solution(self, instance: Problem) -> bool:
        space = instance.candidates()
        if space.count() <= _MAX_TRANSLATED and space.scope is None:
            return any(accepts(instance, candidate) for candidate in space)
        from certify.evidence.by_solver import has_solution

        return has_solution(instance, self._found)
