"""Documents made of the pages of other documents. All are lazy views."""

from fixedpage.model.compose.concatenation import concatenate
from fixedpage.model.compose.selection import select
from fixedpage.model.compose.view import DocumentView

__all__ = ["DocumentView", "concatenate", "select"]
