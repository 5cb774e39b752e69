"""Arrays in, arrays out: rates, roots and evolution. No labels, files or printing."""
