"""What users type: decoding, validation, ranges and limits."""
