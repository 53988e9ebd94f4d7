import pytest


@pytest.fixture(autouse=True)
def font_folder(tmp_path, monkeypatch):
    """The only place where installed fonts are looked for. It starts empty."""
    monkeypatch.setenv("FIXEDPAGE_FONT_PATH", str(tmp_path))
    return tmp_path
