"""After any one flipped byte or removed file, the result is the same or the damage is reported."""

import io
import random
import zipfile

import pytest

import fixedpage
from tests.support import mars

XMP = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>'


def outcome(data):
    """Written as Mars again, all that was read shows. None if the input is refused or said to be damaged."""
    try:
        report = fixedpage.convert(data, out := io.BytesIO(), to="mars")
    except fixedpage.FixedPageError:
        return None
    return None if report.damaged else mars.unzipped(out.getvalue())


@pytest.fixture(scope="module", params=[0, 1], ids=["graphics", "interactive"])
def package(request):
    files = list(mars.seeds())[request.param] | {"page/0/pg.svg.xmp": XMP}
    fixedpage.convert(mars.zipped(files), out := io.BytesIO(), to="mars")
    return out.getvalue()


def test_any_removed_file(package):
    whole, files = outcome(package), mars.unzipped(package)
    assert whole
    for name in files:
        assert outcome(mars.zipped({key: data for key, data in files.items() if key != name})) in (
            None,
            whole,
        ), name


def test_any_flipped_byte(package):
    """In the directory, a flip can hide a file without breaking any checksum, so every name is tried."""
    whole, chance = outcome(package), random.Random(17)
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        places = [package.rindex(name.encode()) + len(name) - 1 for name in archive.namelist()]
        places += chance.sample(range(archive.start_dir, len(package)), 20)
    for place in places + chance.sample(range(len(package)), 20):
        data = bytearray(package)
        data[place] ^= 1 << chance.randrange(8)
        assert outcome(bytes(data)) in (None, whole), place


def test_in_a_folder_deleting_the_file_of_markup_deletes_the_markup(tmp_path):
    fixedpage.convert(mars.zipped(list(mars.seeds())[1]), f"{tmp_path}/a/", to="mars")
    (tmp_path / "a/page/0/pg.svg.ann").unlink()
    assert fixedpage.convert(tmp_path / "a", io.BytesIO(), to="pdf").warnings == []
