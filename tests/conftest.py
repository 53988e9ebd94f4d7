from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Bytes make long names, and may hold a time, whereas all workers must collect the same names."""
    return argname if isinstance(val, bytes) else None
