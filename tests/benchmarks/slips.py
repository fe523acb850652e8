"""Slips that only large instances show: name -> (file stem, the right text, the wrong text).

Each set was written by a model that had not read the search.
"""

FIRST = {
    "constant overlap penalty": ("maximumsetpacking_qubo", "1 + sum(source.weights)", "5000"),
    "constant big-M for the order of jobs": (
        "sequencingtominimizeweightedtardiness_ilp",
        "horizon = sum(length)",
        "horizon = 100000",
    ),
    "slack of at most one byte": ("ilp_qubo", "max(room, 0).bit_length()", "min(max(room, 0).bit_length(), 8)"),
    "only six levels": ("acyclicpartition_ilp", '("integer", 0, n - 1)', '("integer", 0, min(n - 1, 5))'),
    "only one day of quarter-hour slots": (
        "sequencingwithinintervals_ilp",
        "range(release, deadline - length + 1)",
        "range(release, min(deadline - length + 1, 96))",
    ),
    "flow capped at a signed short": (
        "integralflowwithmultipliers_ilp",
        '("integer", 0, None)',
        '("integer", 0, 32767)',
    ),
    "connectivity flow capped at twelve": ("maximumleafspanningtree_ilp", '("integer", 0, None)', '("integer", 0, 12)'),
    "end times sorted as padded text": (
        "sequencingtominimizeweightedcompletiontime_ilp",
        '(x["end", j], j)',
        '"%03d-%03d" % (x["end", j], j)',
    ),
    "cell names glued without a separator": (
        "consistencyofdatabasefrequencytables_ilp",
        '("cell", t, o, x, y)',
        'f"cell{t}_{o}_{x}{y}"',
    ),
    "half taken through a float": ("partition_openshopscheduling", "sum(sizes) // 2", "int(sum(sizes) / 2)"),
}

SECOND = {
    "flow capped at seven": ("maximumleafspanningtree_ilp", '("integer", 0, None)', '("integer", 0, 7)'),
    "slack in one byte": ("ilp_qubo", "max(room, 0).bit_length()", "min(max(room, 0).bit_length(), 8)"),
    "positions sorted as text": (
        "sequencingtominimizetardytaskweight_ilp",
        'if x["at", j, p]) for p in jobs)',
        'if x["at", j, p]) for p in sorted(jobs, key=str))',
    ),
    "names glued together": ("threedimensionalmatching_ilp", '"x", t', '"x", "".join(map(str, t))'),
    "constant penalty": ("maximumsetpacking_qubo", "1 + sum(source.weights)", "1000"),
    "half through a float": ("partition_openshopscheduling", "sum(sizes) // 2", "int(sum(sizes) / 2)"),
    "too few levels": ("acyclicpartition_ilp", '("integer", 0, n - 1)', '("integer", 0, min(n - 1, 5))'),
    "conflict loop cut short": ("sequencingwithinintervals_ilp", "for t in starts[j]:", "for t in starts[j][:32]:"),
    "short look back": ("paintshop_qubo", "shop.line[:i]", "shop.line[max(0, i - 12) : i]"),
    "is for equals": ("sat_maximumindependentset", "literal(p) == -literal(q)", "literal(p) is -literal(q)"),
}
