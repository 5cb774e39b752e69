"""From a question to its solutions: search, tune and follow; or say why there are none."""
