"""An audit of the reductions between Karp's 21 problems. It uses certify's public API alone."""

from certify import Audit, Check, Claim, Reduction, polynomial_time, reductions
from proofs.karp_1972.transcribed import max_cut_as_transcribed, steiner_tree_as_transcribed

_CREDIT = (
    "We know this form from the transcription in rosskopfs/poly-reductions, and have not compared it with Karp's print."
)

_TEXTBOOK = [
    reductions.sat_to_integer_programming,
    reductions.sat_to_clique,
    reductions.clique_to_set_packing,
    reductions.clique_to_vertex_cover,
    reductions.vertex_cover_to_set_cover,
    reductions.vertex_cover_to_feedback_vertex_set,
    reductions.vertex_cover_to_feedback_arc_set,
    reductions.vertex_cover_to_directed_hamiltonian_circuit,
    reductions.directed_to_undirected_hamiltonian_circuit,
    reductions.sat_to_three_sat,
    reductions.three_sat_to_coloring,
    reductions.coloring_to_clique_cover,
    reductions.coloring_to_exact_cover,
    reductions.exact_cover_to_exact_hitting_set,
    reductions.exact_cover_to_three_dimensional_matching,
    reductions.exact_cover_to_subset_sum,
    reductions.subset_sum_to_job_sequencing,
    reductions.subset_sum_to_partition,
]

_PROVED = [
    reductions.sat_to_clique,
    reductions.clique_to_set_packing,
    reductions.clique_to_vertex_cover,
    reductions.vertex_cover_to_set_cover,
    reductions.three_sat_to_coloring,
    reductions.coloring_to_clique_cover,
    reductions.exact_cover_to_exact_hitting_set,
    reductions.subset_sum_to_partition,
]


def _bound(subject: Reduction) -> int:
    if subject is reductions.vertex_cover_to_directed_hamiltonian_circuit:
        return 3
    return {"directed-hamiltonian-circuit": 3, "subset-sum": 3, "exact-cover": 5}.get(subject.source.problem_name, 4)


def _sweep(subject: Reduction) -> Check:
    # For these, one size more takes too long; a deep run only adds their sample.
    is_costly = subject in (reductions.vertex_cover_to_directed_hamiltonian_circuit, reductions.coloring_to_exact_cover)
    return Check(subject, options={"max_size": _bound(subject)}, deep={"max_size": _bound(subject) + (not is_costly)})


def _statement(subject: Reduction) -> str:
    return f"{subject.source.problem_name} reduces to {subject.target.problem_name}."


def _faulty(transcribed: Reduction, repaired: Reduction, summary: str, note: str) -> Claim:
    return Claim(
        repaired.name,
        _statement(repaired),
        published=[Check(transcribed, options={"max_size": _bound(transcribed), "fail_fast": True})],
        repaired=[_sweep(repaired)],
        finding="error",
        summary=summary,
        note=f"{note} {_CREDIT}",
        expected=("refuted", "verified"),
    )


_reductions = [
    *(
        Claim(
            subject.name,
            _statement(subject),
            published=[_sweep(subject)],
            note=subject.description,
            expected="verified",
        )
        for subject in _TEXTBOOK
    ),
    _faulty(
        steiner_tree_as_transcribed,
        reductions.exact_cover_to_steiner_tree,
        "a tree can pass through an element",
        "Free edges let a tree reach a set without paying for it. The result survives if they weigh u + 1.",
    ),
    _faulty(
        max_cut_as_transcribed,
        reductions.partition_to_max_cut,
        "Σcᵢ² for (Σcᵢ)²",
        "The threshold is too low. The result survives with ⌈(Σcᵢ)²/4⌉.",
    ),
]

audit = Audit(
    "karp-1972",
    "Reducibility Among Combinatorial Problems",
    source="Richard Karp, 1972. Reductions without a finding are checked in their textbook forms, with degenerate "
    "cases handled. The two faults are credited to rosskopfs/poly-reductions.",
    claims=[
        Claim("cook-levin", "Satisfiability is NP-complete.", assumed="Cook 1971", expected="assumed"),
        *_reductions,
        Claim(
            "main-theorem",
            "All 21 problems are NP-complete.",
            depends_on=["cook-levin", *(claim.id for claim in _reductions)],
            published=list(map(polynomial_time, _PROVED)),
            assumed="each problem is in NP, and each reduction that is not proved here takes polynomial time",
            expected=("refuted", "assumed"),
        ),
    ],
)
