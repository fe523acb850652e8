"""Results that the paper takes from elsewhere. No program checks them."""

from certify import Claim


def _cited(id: str, statement: str, source: str) -> Claim:
    return Claim(id, statement, assumed=source, expected="assumed")


claims = [
    _cited("prime-number-theorem", "The m-th prime is about m ln m.", "Selberg 1949"),
    _cited("coloring-is-hard", "Graph colouring is NP-complete.", "Garey and Johnson 1979"),
    _cited("bounded-coloring-is-hard", "3-colouring is NP-hard on graphs of constant degree.", "Dailey 1980"),
    _cited("independent-set-is-hard", "Independent set is NP-hard.", "Karp 1972"),
]
