import pytest
from hypothesis import settings

from fixedpage.parallel import workers
from fixedpage.pipeline import parallel_pages
from tests.support import outside

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def started(monkeypatch):
    """The workers, which now seem worth starting however little there is to do."""
    made, start = [], workers.Worker.__init__
    monkeypatch.setattr(workers.Worker, "__init__", lambda worker: (start(worker), made.append(worker))[0])
    monkeypatch.setattr(parallel_pages, "_is_worth_it", lambda seconds: True)
    return made


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    result = yield
    outside.skip_if_a_check_was_left_out()
    return result


def pytest_make_parametrize_id(val, argname):
    """Bytes make long names, and may hold a time, whereas all workers must collect the same names."""
    return argname if isinstance(val, bytes) else None
