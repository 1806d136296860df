"""The audit of the paper as a document."""
