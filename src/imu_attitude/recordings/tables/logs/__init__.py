"""Text that a terminal showed. Each form is rewritten as a table, and is then read as any other."""
