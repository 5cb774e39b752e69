"""From a question to its solutions, with the cautions that go with them."""
