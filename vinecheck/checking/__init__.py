"""Claims, the checks that decide them, and the evidence that they leave."""
