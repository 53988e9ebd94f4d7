"""XPS and OpenXPS (ECMA-388), and DWFx, which is XPS with extra parts."""
