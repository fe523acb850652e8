"""Declared fields. `certify.fields` is the public part; `declaration.declared_kinds` reads a problem's kinds."""
