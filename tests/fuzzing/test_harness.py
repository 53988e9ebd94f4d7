"""The fuzzing harness works, and can fail. None of this needs atheris."""

import io

import pytest

import fixedpage
from fuzz.__main__ import dictionary, finding, record
from fuzz.mutation import Mutator
from fuzz.outputs import OUTPUTS, check
from fuzz.targets import TARGETS

PDF = {"to": "pdf"}


@pytest.mark.parametrize("name", TARGETS)
def test_seeds_are_sound_and_reach_every_output(name):
    target = TARGETS[name]
    seeds = list(target.seeds())
    for seed in seeds:
        report = fixedpage.convert(target.document(seed), io.BytesIO(), **PDF)
        assert report.pages and not report.damaged
    for options in OUTPUTS:
        target.run(seeds[0], options)


@pytest.mark.parametrize("name", TARGETS)
def test_mutations_change_the_seeds(name):
    target = TARGETS[name]
    seeds = list(target.seeds())
    mutator = Mutator(seeds, dictionary(target.source), lambda data: data[:-1])
    mutants = [target.mutate(mutator, seed) for seed in (seeds * 12)[:12]]
    assert len(set(mutants) - set(seeds)) > 6
    for mutant in mutants:
        target.run(mutant)


def break_writers(monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr("fixedpage.pipeline.saving.Saver.save", fail)


@pytest.mark.parametrize("error", [KeyError, RecursionError, MemoryError, OSError])
def test_a_bug_is_seen_behind_the_guard(monkeypatch, error):
    break_writers(monkeypatch, error)
    with pytest.raises(error):
        TARGETS["svg"].run(next(TARGETS["svg"].seeds()))


def test_a_refusal_is_no_bug():
    assert TARGETS["svg"].run(b"<svg") is None


def test_the_smallest_input_of_a_bug_is_kept(monkeypatch, tmp_path):
    break_writers(monkeypatch, KeyError)
    seed = next(TARGETS["svg"].seeds())
    for data in (seed + b"  ", seed, seed + b" "):
        record(finding(TARGETS["svg"], data), data, tmp_path)
    kept, trace = sorted(tmp_path.iterdir())
    assert kept.read_bytes() == seed
    assert "KeyError" in trace.read_text()


@pytest.mark.parametrize(
    ("to", "output"), [("svg", b"<svg>"), ("svg", b'<path d="M0 nan"/>'), ("json", b"[Infinity]")]
)
def test_broken_output_is_a_bug(to, output):
    with pytest.raises((AssertionError, SyntaxError)):
        check(output, {"to": to})
