"""Users' files and expressions, in and out."""
