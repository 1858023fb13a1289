"""Commit ee344c9 in a process of its own, to be timed in turn with today's code.

It needs the repository's history. Run as a script, this file is that process.
"""

import contextlib
import io
import json
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

COMMIT = "ee344c9"
_ROOT = Path(__file__).parents[1]


@contextlib.contextmanager
def released() -> Iterator[Callable[..., Any]]:
    """A function that has it do one of the jobs of `_serve`, and returns what it answers."""
    folder = _ROOT / "build" / COMMIT
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    own = {"PYTHONPATH": str(folder), "NUMBA_CACHE_DIR": str(folder / "kernels")}
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | own, text=True) as old:

        def ask(*job: object) -> Any:
            assert old.stdin
            assert old.stdout
            print(json.dumps(job, default=str), file=old.stdin, flush=True)
            return json.loads(old.stdout.readline())

        yield ask


def _serve() -> None:
    """These names are those of the old commit."""
    from solver.files.scenario_file import kinds_of_animal  # type: ignore[import-not-found]

    import solver
    from solver.studies.warm_up import warm_up
    from solver.support.cores import use_one_blas_thread

    def kinds(folder: str, changes: dict[str, float]) -> dict[str, str]:
        paths = {name: f"{folder}/{at}.toml" for at, name in enumerate(kinds_of_animal())}
        for name, scenario in kinds_of_animal().items():
            solver.save_scenario(scenario.with_values(changes), paths[name])
        return paths

    def recommend(path: str) -> tuple[float, object]:
        start, found = time.perf_counter(), solver.recommend(solver.load_scenario(path))
        return time.perf_counter() - start, found.programme.batches

    def anneal(example: str) -> float:
        start = time.perf_counter()
        solver.plan(solver.examples()[example], "anneal", backend="cpu")
        return time.perf_counter() - start

    use_one_blas_thread()
    warm_up(solver.Monitor())
    jobs: dict[str, Callable[..., object]] = {j.__name__: j for j in (kinds, recommend, anneal)}
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(jobs[name](*arguments)), flush=True)


if __name__ == "__main__":
    _serve()
