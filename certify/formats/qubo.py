"""The `.qubo` format of D-Wave's qbsolv. Its variables count from 0."""

from certify.formats.dimacs import header_and_rows, miscount, read_size
from certify.formats.numbers import read_integer, read_whole_real
from certify.formats.text import Text, quoted

_HEADER = "p qubo 0 VARIABLES NODES COUPLERS"


def read_qubo(text: Text) -> tuple[int, list[tuple[int, int, int]]]:
    """The number of variables, and the terms."""
    (number, words), rows = header_and_rows(text, ("qubo",), _HEADER)
    if len(words) != 6:
        raise text.error(number, f"expected the header `{_HEADER}`")
    variables = read_size(text, number, words[3], "variables")
    nodes, couplers = (read_integer(text, number, word, "a count", 0) for word in words[4:])
    terms: dict[tuple[int, int], int] = {}
    for number, words in rows:
        if len(words) != 3:
            raise text.error(number, f"expected `I J WEIGHT`, not {quoted(' '.join(words))}")
        i, j = sorted(read_integer(text, number, word, "a variable", 0) for word in words[:2])
        if j >= variables:
            raise text.error(number, f"a variable is out of range; the header allows 0 to {variables - 1}")
        if (i, j) in terms:
            raise text.error(number, f"the entry for {i} and {j} appears twice")
        terms[i, j] = read_whole_real(text, number, words[2], "a weight")
    diagonal = sum(i == j for i, j in terms)
    for things, declared, found in (("nodes", nodes, diagonal), ("couplers", couplers, len(terms) - diagonal)):
        if declared != found:
            raise miscount(text, text.last_line, things, declared, found)
    return variables, [(i, j, weight) for (i, j), weight in terms.items() if weight]
