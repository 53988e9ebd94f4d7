import pytest

from tests.support.server import serving


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    flags = "--jobs 2 --max-upload 2 --max-files 4 --allow-host office.test"
    with serving(tmp_path_factory.mktemp("server"), *flags.split()) as server:
        yield server
        assert server.leftovers() == []
