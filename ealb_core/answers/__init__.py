"""What an answer is, and how it is checked with no solver's code."""
