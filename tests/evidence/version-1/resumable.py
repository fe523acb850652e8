# fmt: off
"""The reduction behind checkpoint.json, which records this file's bytes. Never edit it."""

import certify
from certify.problems import Partition, SubsetSum


@certify.reduction(Partition, SubsetSum)
def rounding_down(source):
    return SubsetSum(source.sizes, sum(source.sizes) // 2)
