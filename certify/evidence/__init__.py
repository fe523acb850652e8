"""Certificate files and their independent verifier."""

from certify.evidence.verifier.files import verify

__all__ = ["verify"]
