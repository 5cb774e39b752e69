"""What is asked: keys, checked against each other and against the body. None of the theory is loaded."""
