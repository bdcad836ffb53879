"""The hot path, compiled by Numba. It allocates nothing: every array comes from its caller."""
