"""Coverage-guided fuzzing of the readers, through to the writers. See docs/development/fuzzing.md."""
