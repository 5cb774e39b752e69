"""The Dataset, and what it says about itself."""
