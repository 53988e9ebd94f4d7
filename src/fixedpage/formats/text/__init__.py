"""The text of a document: its layout on the page, searching it, and writing it out."""
