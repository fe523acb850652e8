"""The verifier of certificate files.

It runs no code from a file and imports no module that one names. It trusts the problems'
definitions, and says whenever it has to trust more.
"""
