"""A reader, a writer and a checker for each document format."""
