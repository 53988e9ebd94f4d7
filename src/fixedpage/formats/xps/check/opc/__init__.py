"""The rules of the Open Packaging Conventions, numbered as in ECMA-376 part 2, first edition, annex H."""
