"""A first balance of a line with restrictions, by first fit and repair."""
