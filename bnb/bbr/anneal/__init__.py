"""Simulated annealing, which improves a valid balance and proves nothing."""
