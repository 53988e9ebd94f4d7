"""`python -m fuzz TARGET [libFuzzer options]` fuzzes, and `python -m fuzz TARGET FILE...` replays."""

import importlib
import os
import pkgutil
import re
import resource
import signal
import sys
import time
import traceback
import warnings
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src" / "fixedpage"
CPU_SECONDS = 10
MORE_MEMORY = 768 << 20  # with what the fuzzer needs itself, that is over 1 GiB
CRASHED, OUT_OF_MEMORY = 77, 71  # libFuzzer's exit codes


class TooSlow(BaseException):
    """No `Exception`, so that nothing catches it on the way up."""


def _too_slow(*_):
    raise TooSlow


def _peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def finding(target, data):
    """The exception, if the input shows a bug."""
    before = _peak_memory()
    signal.signal(signal.SIGPROF, _too_slow)
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            target.run(data)
    except (Exception, TooSlow) as error:
        return error
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    growth = _peak_memory() - before
    return MemoryError(f"The peak rose by {growth >> 20} MiB.") if growth > MORE_MEMORY else None


def record(error, data, folder):
    """Keep the smallest input for each kind of exception and place in our source."""
    from fuzz.outputs import output_for

    frames = [each for each in traceback.extract_tb(error.__traceback__) if str(SOURCE) in each.filename]
    place = f"{Path(frames[-1].filename).stem}-{frames[-1].lineno}" if frames else output_for(data)["to"]
    path = folder / f"{type(error).__name__}-{place}"
    if not path.exists() or len(data) < path.stat().st_size:
        path.write_bytes(data)
        path.with_suffix(".txt").write_text(
            "".join(traceback.format_exception(error, limit=-30)), errors="replace"
        )


def dictionary(source):
    path = SOURCE / source
    text = b"".join(each.read_bytes() for each in ([path] if path.is_file() else path.rglob("*.py")))
    return sorted(set(re.findall(rb'"/?([A-Za-z][\w:.#*-]{0,30})"', text)))


def fuzz(name, options):
    import atheris

    with atheris.instrument_imports(include=["fixedpage"]):
        package = importlib.import_module("fixedpage")
        for module in pkgutil.walk_packages(package.__path__, "fixedpage."):
            if not re.search(r"\.(__main__|cli|batch|drawing$|api\.drawing)", module.name):
                importlib.import_module(module.name)
    from fuzz.harvest import LARGEST, WORK, save
    from fuzz.mutation import Mutator
    from fuzz.targets import TARGETS

    target, corpus, findings = TARGETS[name], WORK / name / "corpus", WORK / name / "findings"
    for seed in target.seeds():
        save(name, seed)
    findings.mkdir(exist_ok=True)
    words = dictionary(target.source)
    (WORK / name / "words").write_bytes(b"".join(b'"%b"\n' % word for word in words))
    mutator = Mutator(
        (path.read_bytes() for path in sorted(corpus.iterdir())),
        words,
        lambda data: atheris.Mutate(data, len(data) + 64),
    )

    def run(data):
        if error := finding(target, data):
            record(error, data, findings)

    def mutate(data, most, seed):
        mutator.random.seed(seed)
        return target.mutate(mutator, data)[:most]

    defaults = [f"-dict={WORK / name}/words", f"-artifact_prefix={findings}/", f"-max_len={LARGEST}"]
    defaults += ["-timeout=120", f"-timeout_exitcode={CRASHED}", "-print_final_stats=1"]
    seconds = int(dict(option.partition("=")[::2] for option in options).get("-max_total_time", 0))
    end = time.monotonic() + seconds
    while not (child := os.fork()) or _has_crashed(child):
        if not child:
            left = [f"-max_total_time={max(1, round(end - time.monotonic()))}"] if seconds else []
            atheris.Setup([sys.argv[0], *defaults, *options, *left, str(corpus)], run, custom_mutator=mutate)
            atheris.Fuzz()
    return int(any(findings.iterdir()))


def _has_crashed(child):
    """A crash in a library ends libFuzzer, which saves the input first. Then it is started again."""
    _, status, usage = os.wait4(child, 0)
    print(f"CPU minutes: {(usage.ru_utime + usage.ru_stime) / 60:.1f}", file=sys.stderr)
    return os.waitstatus_to_exitcode(status) in (CRASHED, OUT_OF_MEMORY, -signal.SIGSEGV, -signal.SIGABRT)


def replay(name, paths):
    from fuzz.targets import TARGETS

    failed = False
    for path in paths:
        start = time.process_time()
        error = finding(TARGETS[name], Path(path).read_bytes())
        print(f"{path}: {type(error).__name__ if error else 'fine'} in {time.process_time() - start:.1f} s")
        if error:
            traceback.print_exception(error, limit=-8, file=sys.stdout)
            failed = True
    return int(failed)


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    name, *rest = sys.argv[1:]
    sys.exit(replay(name, rest) if rest and not rest[0].startswith("-") else fuzz(name, rest))
