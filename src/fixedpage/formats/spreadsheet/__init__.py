"""Writing a document's tables as CSV or as an Excel workbook."""
