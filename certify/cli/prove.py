"""`certify prove`."""

from certify.cli.check import command_for
from certify.proving.every_size.prove import prove

command = command_for(
    prove,
    """Prove a reduction for every instance of its declared fields, or refute it.

    It also runs `check`, whose options it takes. Exit status 3 means neither: a note says what is in the way.
    """,
)
