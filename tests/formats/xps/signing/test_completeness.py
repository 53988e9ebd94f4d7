"""A signature must speak for all that the pages show (XPS §17.2.1.1), and none may hide."""

import pytest
from click.testing import CliRunner

from fixedpage.cli.verify import command
from fixedpage.errors import InputError
from fixedpage.formats.xps.signing.unsigned_content import Content
from tests.support import editing
from tests.support.signing import identity
from tests.support.xps import PAGE, package, parts_of, zipped
from tests.support.xps_faults import picture

IMAGE = editing.filled(editing.picture("/i.png"))


def status(tmp_path, data, *flags):
    (tmp_path / "a.xps").write_bytes(data)
    (tmp_path / "root.pem").write_bytes(identity().certificate_pem)
    flags = [str(tmp_path / flag) if flag == "root.pem" else flag for flag in flags]
    return CliRunner().invoke(command, [str(tmp_path / "a.xps"), *flags], standalone_mode=False).return_value


@pytest.mark.parametrize(
    "data",
    [
        package(IMAGE),
        package(editing.filled(editing.picture("http://a.invalid/i.png"))),
        package(relationships={PAGE: [("required-resource", "/i.png")]}),
    ],
    ids=["in the markup", "on a server", "in the relationships"],
)
def test_a_package_that_lacks_a_resource_is_not_signed(data):
    with pytest.raises(InputError, match=r"cannot be signed.*i\.png"):
        editing.signed(data)


def test_a_resource_that_is_added_later_fails_verification(tmp_path, monkeypatch):
    """M10.10. Other signers do sign such a package."""
    with monkeypatch.context() as patch:
        patch.setattr(Content, "resources", {})
        data = editing.signed(package(IMAGE, parts={"/other.png": picture("PNG")}))
    assert editing.states(data) == ["questionable"]
    forged = zipped(parts_of(data) | {"/i.png": picture("PNG")})
    assert editing.states(forged) == ["incompliant"]
    assert status(tmp_path, forged) == 1


def test_a_signature_that_has_been_unlinked_is_broken(tmp_path):
    parts = parts_of(editing.signed(package()))
    unlinked = zipped({name: data for name, data in parts.items() if not name.endswith("psdsor.rels")})
    (signature,) = editing.verified(unlinked).signatures
    assert (signature.state, "does not list" in signature.reasons[0]) == ("broken", True)
    assert status(tmp_path, unlinked) == 1


def test_strict_verification_needs_signatures_that_are_all_valid(tmp_path):
    once = editing.signed(package())
    twice = editing.signed(once, identity("Stranger").pem)
    strict = ["--strict", "--trust", "root.pem"]
    assert [status(tmp_path, data, *strict) for data in (package(), once, twice)] == [1, 0, 1]
    assert (status(tmp_path, once, "--strict"), status(tmp_path, once)) == (1, 0)
