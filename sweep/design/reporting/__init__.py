"""Solutions as text, JSON and a Dataset, and as files for other tools."""
