"""Documents made of the pages of other documents. All are lazy views."""

from fixedpage.compose.concatenation import concatenate
from fixedpage.compose.selection import select
from fixedpage.compose.view import DocumentView

__all__ = ["DocumentView", "concatenate", "select"]
