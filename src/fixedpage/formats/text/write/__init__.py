"""Writing a document's text as plain text, Markdown or JSON, a page at a time."""

from fixedpage.formats.text.write.json import write_json
from fixedpage.formats.text.write.markdown import write_markdown
from fixedpage.formats.text.write.plain import write_text

__all__ = ["write_json", "write_markdown", "write_text"]
