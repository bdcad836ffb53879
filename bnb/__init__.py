"""Branch and bound: the paper's algorithm in `paper`, and the tuned engine in `bbr`."""
