"""From a question to its solutions, and from those to a reply."""
