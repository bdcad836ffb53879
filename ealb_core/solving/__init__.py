"""What a solver is given: its options and limits, and the instance in whole ticks."""
