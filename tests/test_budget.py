"""One budget for the whole job. The clock is replaced, so that nothing here depends on speed."""

import io
from contextlib import contextmanager

import pytest

import fixedpage
from fixedpage import LimitError, Limits, budget
from fixedpage.pipeline import parallel_pages
from tests.support.xps import package

SQUARES = '<Path Data="M0,0H9V9H0Z" Fill="#000000"/>' * 1000
ONE_PAGE_OF_SQUARES = Limits(work=15_000)


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    seconds = [0.0]
    monkeypatch.setattr(budget, "thread_time", lambda: seconds[0])
    return seconds


def convert(data, **options):
    return fixedpage.convert(data, io.BytesIO(), **{"to": "pdf", **options})


def test_the_pages_of_a_document_share_the_budget():
    assert convert(package(SQUARES), limits=ONE_PAGE_OF_SQUARES).pages == 1
    with pytest.raises(LimitError, match="over the limit 'work'"):
        convert(package(*[SQUARES] * 5), limits=ONE_PAGE_OF_SQUARES)


def test_what_workers_spend_is_added_up(monkeypatch):
    monkeypatch.setattr(parallel_pages, "_is_worth_it", lambda seconds: True)
    monkeypatch.setattr("fixedpage.parallel.work_queue.shares", every_other_page)
    data = package(*[SQUARES] * 8)
    with pytest.raises(LimitError, match="The document takes more than 30,000 steps"):
        convert(data, jobs=2, limits=Limits(work=30_000))
    assert convert(data, jobs=2).pages == 8


@contextmanager
def every_other_page(indices, count):
    yield [indices[first::count] for first in range(count)]


def test_validating_is_work_too():
    with pytest.raises(LimitError, match="'work'"):
        fixedpage.validate(package(*[SQUARES] * 20), limits=ONE_PAGE_OF_SQUARES)


def test_each_call_on_an_open_document_has_its_own_budget():
    with fixedpage.open(package(*[SQUARES] * 5), limits=ONE_PAGE_OF_SQUARES) as document:
        assert [page.text() for page in document] == [""] * 5
        with pytest.raises(LimitError, match="'work'"):
            document.text()


@pytest.mark.parametrize(("size", "budgets"), [(0, 1), (1_000_000, 1), (1_500_000, 7), (3_000_000, 25)])
def test_it_grows_with_the_input(size, budgets):
    with budget.budgeted(Limits(work=1000)) as account:
        budget.allow_for_input(size)
    assert account.allowed == 1000 * budgets


def test_it_grows_with_the_resolution_but_not_with_a_vast_page():
    def earned(inches, dpi):
        with budget.budgeted(Limits(work=0)) as account:
            budget.allow_for_pixels((inches * dpi) ** 2, dpi)
        return account.allowed

    assert earned(10, 300) == pytest.approx(4 * earned(10, 150))
    assert earned(1000, 150) == pytest.approx(2 * earned(10, 150))


def test_the_clock_catches_work_that_has_no_price(clock):
    with pytest.raises(LimitError, match="'work'"), budget.budgeted(Limits()):
        clock[0] += 8.1
        budget.spend()


def test_the_callers_own_function_is_free(clock):
    def slow(done, total):
        clock[0] += 60

    assert convert(package(SQUARES, SQUARES), progress=slow).pages == 2


def test_a_refusal_that_is_swallowed_still_ends_the_job():
    with pytest.raises(LimitError, match="A font"), budget.budgeted(Limits(work=10)):
        with pytest.raises(LimitError):
            budget.spend(11, "A font")
        raise fixedpage.InputError("The font is damaged.")


def test_memory_is_bounded_by_the_same_limit():
    budget.Budget(2 * Limits().work).check_memory(1 << 30)
    with pytest.raises(LimitError, match="memory"):
        budget.Budget(Limits().work).check_memory(1 << 30)


def test_a_drawing_is_not_limited(clock, monkeypatch):
    drawing = fixedpage.Drawing()
    drawing.add_page()
    monkeypatch.setattr("fixedpage.pipeline.searchability.STEPS_PER_PAGE", 1e12)
    assert drawing.save(io.BytesIO(), to="pdf").pages == 1
