# fmt: off
# ruff: noqa
"""A checkpoint here records this file's bytes. Never edit it."""

import certify
from certify.problems import Partition
from stored_data import PADDING


@certify.reduction(Partition, Partition)
def padded(source):
    return Partition((*source.sizes, *PADDING))
