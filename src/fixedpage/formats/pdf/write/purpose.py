"""Whether a PDF is only to be drawn or is to be kept, and which standards it must follow."""

from typing import NamedTuple

from fixedpage.formats.pdf.write.corrections import Corrections

_DEFLATE_LEVEL = 6


class Purpose(NamedTuple):
    pdfa_level: str | None = None
    """The part and conformance level of PDF/A (ISO 19005): "2b", "2u", "2a" or "3b"."""
    pdfua: bool = False
    """PDF/UA-1 (ISO 14289-1)."""
    for_pdfium: bool = False
    """To be drawn at once and thrown away. It is uncompressed, in sRGB, and has only what shows."""

    @property
    def archival(self) -> bool:
        return self.pdfa_level is not None

    @property
    def follows_standard(self) -> bool:
        """Then the file is static: it has no scripts, layers or form fields, and no annotations but links."""
        return self.pdfa_level is not None or self.pdfua

    @property
    def accessible(self) -> bool:
        """Whether all content must be tagged, with a structure that obeys the rules of PDF/UA."""
        return self.pdfua or self.pdfa_level == "2a"

    @property
    def allows_attachments(self) -> bool:
        return self.pdfa_level in (None, "3b")

    @property
    def embeds_all_fonts(self) -> bool:
        return self.follows_standard or self.for_pdfium

    @property
    def keeps_meaning(self) -> bool:
        """Whether what does not show matters: marked content, links, and the order of text."""
        return not self.for_pdfium

    @property
    def compression(self) -> int:
        return 0 if self.for_pdfium else _DEFLATE_LEVEL

    def corrections(self) -> Corrections:
        """Those for one page."""
        if not self.for_pdfium:
            return Corrections()
        from fixedpage.formats.pdf.write.pdfium_corrections import PdfiumCorrections

        return PdfiumCorrections()
