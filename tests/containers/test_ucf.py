import io

import pytest

from fixedpage.containers import ucf
from fixedpage.errors import InputError, OutputError
from fixedpage.limits import DEFAULT_LIMITS


def container(*names):
    writer = ucf.ContainerWriter(out := io.BytesIO(), "a/b")
    for name in names:
        writer.add(writer.reserve(name), b"")
    writer.close()
    return ucf.ZipContainer(out, DEFAULT_LIMITS)


def test_names_that_would_clash_are_changed():
    assert list(container("/a.xml", "/A.xml", "/a.xml/b").names) == [
        "/mimetype",
        "/a.xml",
        "/A-2.xml",
        "/_a.xml/b",
    ]


def test_a_forbidden_name_is_not_written():
    with pytest.raises(OutputError, match="full stop"):
        container("/../a")


@pytest.mark.parametrize(
    ("base", "reference", "name"),
    [
        ("/a/b", "../c%20d", "/c d"),
        ("/a/b", "/100%25", "/100%25"),
        ("/META-INF/x.xml", "a", "/a"),
        ("/a", "../../b", "/b"),
    ],
)
def test_references(base, reference, name):
    assert container("/100%25").resolve(base, reference) == name


def test_a_reference_with_a_scheme_is_refused():
    with pytest.raises(InputError, match="outside"):
        container().resolve("/a", "file:///a")


def test_the_variables_of_a_relationship():
    assert ucf.related_name("/a/b/c.d", "$dir/${basename}x.$ext/$filename") == "/a/b/cx.d/c.d"


@pytest.mark.parametrize(("text", "name"), [("a/b:c", "a_b_c"), ("..", "_"), ("NUL.txt", "_NUL.txt")])
def test_safe_names(text, name):
    assert ucf.safe_name(text) == name
