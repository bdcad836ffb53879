"""Balances from the loads of the bin-packing LP, for lines with few relations."""
