"""A simulation study as a document."""
