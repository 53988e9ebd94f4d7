"""What stands in for the shell on Windows."""

from fixedpage.cli.wildcards import with_wildcards_expanded


def test_names_are_expanded_and_passwords_are_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("X", "wrong")
    for name in ("a.xps", "b.xps", "[a].xps"):
        (tmp_path / name).touch()
    assert with_wildcards_expanded(["info", "?.xps", "[a].xps"]) == ["info", "a.xps", "b.xps", "[a].xps"]
    for kept in (["--password", "*"], ["--password", "~$X%X%"], ["--password=*"], ["$X%X%.pdf"]):
        assert with_wildcards_expanded(kept) == kept
