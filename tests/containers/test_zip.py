import io
import struct
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpage.containers.ole import MAGIC
from fixedpage.containers.zip import ZipReader, ZipWriter
from fixedpage.errors import InputError, LimitError
from fixedpage.limits import Limits
from tests.support.xps import zipped
from tests.support.xps_faults import patched

CENTRAL = b"PK\1\2"
SAMPLE = zipped({"a": b"first " * 20, "é": b"second " * 20})


class Pipe(io.RawIOBase):
    """A file that cannot seek."""

    def __init__(self):
        self.data = bytearray()

    def write(self, data):
        self.data += data
        return len(data)


def contents(data, **limits):
    reader = ZipReader(io.BytesIO(data), Limits(**limits))
    return [(entry.name, reader.read(entry)) for entry in reader.entries]


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("zip64", [False, True])
def test_data_descriptors(method, zip64):
    pipe = Pipe()
    with zipfile.ZipFile(pipe, "w", method) as archive, archive.open("a", "w", force_zip64=zip64) as entry:
        entry.write(b"abc" * 9)
    assert contents(bytes(pipe.data)) == [("a", b"abc" * 9)]


def test_zip64_records(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 8)
    data = zipped({"a": b"1" * 7, "b": b"2" * 7})
    assert b"PK\6\6" in data
    assert contents(data) == [("a", b"1" * 7), ("b", b"2" * 7)]


def test_bytes_in_front_of_the_archive():
    assert contents(b"junk" + SAMPLE) == [("a", b"first " * 20), ("é", b"second " * 20)]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_duplicates_are_kept():
    assert contents(zipped({"/a": b"1", "a": b"2"})) == [("a", b"1"), ("a", b"2")]


@pytest.mark.parametrize(
    ("data", "sentence"),
    [
        (b"", "is empty"),
        (b"some text", "not a ZIP"),
        (SAMPLE[:-30], "truncated"),
        (patched(SAMPLE, CENTRAL, 8, b"\1"), "encrypted with a password"),
        (patched(SAMPLE, CENTRAL, 10, b"\x0c"), "compression method 12"),
        (patched(SAMPLE, CENTRAL, 16, b"1234"), "checksum"),
        (patched(SAMPLE, CENTRAL, 24, struct.pack("<L", 9)), "stated"),
        (patched(SAMPLE, CENTRAL, 24, struct.pack("<L", 10**8)), "stated"),
        (patched(SAMPLE, CENTRAL, 42, struct.pack("<L", 0)), "overlap"),
        (patched(SAMPLE, CENTRAL, 42, struct.pack("<L", 35)), "overlap"),
        (patched(SAMPLE, b"PK\5\6", 4, b"\1"), "split across"),
        (MAGIC + "EncryptedPackage DRMTransform".encode("utf-16-le"), "is a rights-managed"),
        (MAGIC + "EncryptedPackage EncryptionInfo".encode("utf-16-le"), "with a password"),
        (MAGIC + "EncryptedPackage".encode("utf-16-le"), "decrypt it is missing"),
        (MAGIC + "WordDocument".encode("utf-16-le"), "Word 97"),
        (MAGIC, "OLE compound file, such as"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_cause_has_its_sentence(data, sentence):
    with pytest.raises(InputError, match=sentence):
        contents(data)


def test_a_size_over_the_limit_is_refused():
    with pytest.raises(LimitError, match="part_bytes"):
        contents(SAMPLE, part_bytes=100)


def test_a_bomb_is_refused_until_the_limit_is_raised_as_advised():
    bomb = zipped({"a": bytes(100_000)})
    with pytest.raises(LimitError, match="'part_bytes' to 1,600,000"):
        contents(bomb, part_bytes=200_000)
    assert contents(bomb, part_bytes=1_600_000) == [("a", bytes(100_000))]


@given(st.integers(0, len(SAMPLE) - 1), st.binary(min_size=1, max_size=4))
def test_damage_never_changes_content_unnoticed(at, noise):
    try:
        found = contents(SAMPLE[:at] + noise + SAMPLE[at + len(noise) :])
    except (InputError, LimitError):
        return
    assert {data for _, data in found} <= {b"first " * 20, b"second " * 20}


def test_what_is_written_is_read_by_zipfile():
    pipe, source = Pipe(), ZipReader(io.BytesIO(SAMPLE))
    writer = ZipWriter(pipe)
    writer.add("packed", b"a" * 99)
    writer.add("stored", b"a" * 99, compress=False)
    writer.add("empty", b"")
    writer.copy(source, source.entries[1])
    writer.copy(source, source.entries[0], "renamed")
    writer.close()
    with zipfile.ZipFile(io.BytesIO(pipe.data)) as archive:
        assert [(each.filename, each.compress_type, archive.read(each)) for each in archive.infolist()] == [
            ("packed", 8, b"a" * 99),
            ("stored", 0, b"a" * 99),
            ("empty", 0, b""),
            ("é", 8, b"second " * 20),
            ("renamed", 8, b"first " * 20),
        ]
        assert {each.date_time for each in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}


def test_many_entries_need_zip64():
    out = io.BytesIO()
    writer = ZipWriter(out)
    for number in range(0x10001):
        writer.add(str(number), b"")
    writer.close()
    assert ZipReader(out).stated_count == len(zipfile.ZipFile(out).infolist()) == 0x10001
