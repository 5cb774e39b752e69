"""Which part of a result a map shows."""
