"""Fuzzes one target with atheris, or runs saved inputs through it. See README.md."""

import argparse
import os
import random
import signal
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

from tests.fuzz.mutation import mutated
from tests.fuzz.targets import NAMES, load

SLOWEST = 3  # seconds of CPU for one input, with instrumentation and every invariant


class TooSlow(BaseException):
    """Not an Exception, so that no parser can catch it."""


class Run:
    """Goes on after a find. Of the inputs that fail in one place, the shortest is kept."""

    def __init__(self, target, folder, seconds):
        self._target, self._folder = target, folder
        self._seconds, self._cpu_before = seconds, time.process_time()
        self._executions, self._slowest = 0, 0.0
        self._finds = Counter()
        signal.signal(signal.SIGVTALRM, _interrupt)

    def attempt(self, data):
        began = time.process_time()
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, SLOWEST)
            self._target.check(data)
        except (Exception, TooSlow) as error:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            self._keep(data, error)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        self._executions += 1
        self._slowest = max(self._slowest, time.process_time() - began)
        if time.process_time() - self._cpu_before >= self._seconds:
            self._finish()

    def _keep(self, data, error):
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_ours(frame.filename)]
        name = f"{type(error).__name__}-{Path(frames[-1].filename).stem}-{frames[-1].lineno}"
        file = self._folder / name
        if name not in self._finds or len(data) < file.stat().st_size:
            file.write_bytes(data)
        self._finds[name] += 1

    def _finish(self):
        for name, count in self._finds.items():
            print(f"Found {count:,} times: {self._folder / name}")
        cpu = time.process_time() - self._cpu_before
        print(
            f"{self._executions:,} executions in {cpu:.0f} s of CPU; "
            f"the slowest took {self._slowest:.2f} s. Finds: {len(self._finds)}.",
            flush=True,
        )
        os._exit(1 if self._finds else 0)  # libFuzzer would report SystemExit as a crash


def _interrupt(*_):
    raise TooSlow


def _is_ours(file):
    return file != __file__ and Path(file).is_relative_to(Path(__file__).parents[2]) and ".venv" not in file


def fuzz(name, folder, seconds):
    import atheris

    with atheris.instrument_imports(include=["cgwatch"], enable_loader_override=False):
        target = load(name)
    corpus, finds = folder / "corpus", folder / "finds"
    corpus.mkdir(parents=True, exist_ok=True)
    finds.mkdir(exist_ok=True)
    for number, seed in enumerate(target.SEEDS):
        (corpus / f"seed-{number}").write_bytes(seed)

    def mutate(data, longest, seed):
        """Coverage says nothing of what a regular expression wants, so most changes use known words."""
        dice = random.Random(seed)
        if dice.random() < 0.3:
            return atheris.Mutate(data, longest)
        return mutated(data if dice.random() < 0.7 else dice.choice(target.SEEDS), target, dice)[:longest]

    options = [sys.argv[0], str(corpus), f"-max_len={target.LONGEST}", "-len_control=0", "-verbosity=0"]
    options.append("-entropic_scale_per_exec_time=1")  # or long, slow inputs take nearly all the time
    options.append("-rss_limit_mb=8192")  # atheris leaks a few MiB a second where it instruments numpy code
    atheris.Setup(options, Run(target, finds, seconds).attempt, custom_mutator=mutate)
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("target", choices=NAMES)
    parser.add_argument("inputs", nargs="*", type=Path, help="saved inputs to run once, without atheris")
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"), help="for the corpus and finds")
    arguments = parser.parse_args()
    for file in arguments.inputs:
        load(arguments.target).check(file.read_bytes())
    if not arguments.inputs:
        fuzz(arguments.target, arguments.folder / arguments.target, arguments.seconds)


if __name__ == "__main__":
    main()
