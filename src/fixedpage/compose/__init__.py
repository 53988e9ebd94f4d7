"""Documents made of the pages of other documents: `selection` and `concatenation`. All are lazy views."""
