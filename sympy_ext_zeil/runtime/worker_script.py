"""The program of a worker process: it reads a job from standard input, and writes out the results."""

import os
import pickle
import sys
from pathlib import Path
from types import ModuleType


def main() -> None:
    parent, sys.path[:] = pickle.load(sys.stdin.buffer)
    # An empty stand-in for the package lets a kernel load without SymPy, in a tenth of the time.
    folder = Path(__file__).parents[1]
    package = sys.modules[folder.name] = ModuleType(folder.name)
    package.__path__ = [str(folder)]
    kernel, shared, items = pickle.load(sys.stdin.buffer)
    results = []
    for result in kernel(*shared, items):
        if os.name == "posix" and os.getppid() != parent:
            sys.exit("the process that asked for this work has ended")
        results.append(result)
    pickle.dump(results, sys.stdout.buffer)


if __name__ == "__main__":
    main()
