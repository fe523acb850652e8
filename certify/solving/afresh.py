"""Forgetting earlier work, so that what follows gives the same models, for the same work, in any process."""

from certify.core.fields.structure import _has_embedding
from certify.core.fields.structured_listing import _by_size
from certify.solving.analysis import _is_tuned_by_its_user
from certify.solving.definition import _subsets
from certify.solving.engine import restart_engine
from certify.solving.tables import _whole_table
from certify.symbolic.encoding import _names
from certify.symbolic.terms import forget_terms


def start_afresh(*, is_metered: bool = False) -> None:
    """Under the meter, a cache that saves a call changes the count, though never a result."""
    restart_engine()
    forget_terms()
    for cached in (
        (_subsets, _whole_table, _names, _is_tuned_by_its_user, _has_embedding, _by_size) if is_metered else ()
    ):
        cached.cache_clear()
