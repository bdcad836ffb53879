"""Lower bounds: weight functions, lifted times, the bin-packing LP, and heads and tails.

`root` gathers them for a search. The prover of certificates takes its weights from here too.
"""
