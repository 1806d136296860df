"""Turns result records into a document, and a document into HTML, Markdown or terminal text."""
