"""Wrote certify/checking/sweep/version_1.json.gz and the checkpoints here. It runs only on release 0.1.0."""

import gzip
import json
import subprocess
import sys
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace

from certify import Reduction, reductions
from certify.checking import fingerprint

HERE = Path(__file__).parent
record = {"files": {}, "lists": [], "definitions": {}, "reductions": {}}


class Never(set):
    """Has the walk give a file's text each time, and remembers which file that is."""

    def add(self, filename):
        self.last = Path(filename).relative_to(fingerprint._BUILT_IN_REDUCTIONS).as_posix()


class Recorder(fingerprint._Walk):
    def __init__(self):
        super().__init__()
        self.digest, self._files = SimpleNamespace(update=self.update), Never()
        self.numbers, self.events = {}, []

    def update(self, data):
        if data.endswith(b"\0"):
            self.events.append(data.decode())
        else:
            record["files"][self._files.last] = data.decode()
            self.events.append({"file": self._files.last})

    def events_of(self, thing, visit=None):
        outer, self.events = self.events, []
        (visit or self.visit)(thing)
        events, self.events = self.events, outer
        return events

    def visit(self, thing):
        if not isinstance(thing, FunctionType | ModuleType | type | Reduction | list | dict):
            return super().visit(thing)
        if id(thing) not in self.numbers:
            number = self.numbers[id(thing)] = len(record["lists"])
            record["lists"].append(None)
            record["lists"][number] = self.events_of(thing, super().visit)
        self.events.append(self.numbers[id(thing)])


recorder = Recorder()
for name, whole in reductions.all_reductions().items():
    for key, step in [(name, whole), *((f"{name}/{part.name}", part) for part in whole.parts)]:
        options = {option: repr(getattr(step, option)) for option in ("name", "bijection", "randomized", "flips")}
        parts = ("construct", "precondition", "source", "target", "parts")
        record["reductions"][key] = {"whole": recorder.events_of(step), "size": repr(dict(step.size)), **options} | {
            part: recorder.events_of(getattr(step, part)) for part in parts
        }
for name, module in sorted(sys.modules.items()):
    if name.startswith("certify.reductions"):
        own = [v for v in vars(module).values() if isinstance(v, FunctionType | type) and v.__module__ == name]
        own += [
            v.construct for v in vars(module).values() if isinstance(v, Reduction) and v.construct.__module__ == name
        ]
        for thing in (module, *own):
            key = f"{name.rpartition('.')[2]}:{getattr(thing, '__qualname__', '')}"
            record["definitions"][key] = recorder.events_of(thing)
packed = gzip.compress(json.dumps(record).encode(), mtime=0)
(HERE.parents[2] / "certify/checking/sweep/version_1.json.gz").write_bytes(packed)

digests = {name: fingerprint.fingerprint(whole) for name, whole in reductions.all_reductions().items()}
for first in reductions.all_reductions().values():
    for second in reductions.all_reductions().values():
        if issubclass(first.target, second.source):
            digests[f"{first.name},{second.name}"] = fingerprint.fingerprint(first >> second)
(HERE / "fingerprints.json").write_text(json.dumps(digests, indent=1) + "\n")

for name, arguments in json.loads((HERE / "commands.json").read_text()).items():
    options = ["--max-size", "1", "--examples", "0", "--resume", f"{name}.checkpoint.json"]
    subprocess.run([sys.executable, "-B", "-m", "certify", "check", *arguments, *options], cwd=HERE, check=True)
