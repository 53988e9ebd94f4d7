"""Writing a document's text as plain text, Markdown or JSON, a page at a time."""

from fixedpage.formats.text.json import write_json
from fixedpage.formats.text.markdown import write_markdown
from fixedpage.formats.text.plain import write_text

__all__ = ["write_json", "write_markdown", "write_text"]
