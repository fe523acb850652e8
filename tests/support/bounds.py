"""Bounds at which a test can afford to list a built-in problem's instances."""

_NAMES = {
    2: "job-sequencing knapsack makespan qubo sequencing-within-intervals three-dimensional-matching",
    3: """directed-hamiltonian-circuit feedback-arc-set feedback-vertex-set integer-programming max-cut partial-coding
        pinwheel stacker-crane steiner-tree subset-product subset-sum windows graph-isomorphism""",
    5: "exact-cover exact-hitting-set hitting-set set-cover set-packing",
}


def quick_bound(problem):
    return next((size for size, names in _NAMES.items() if problem.problem_name in names.split()), 4)
