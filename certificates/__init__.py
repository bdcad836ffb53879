"""Certificates: files that prove a solver's claim to someone who trusts no solver.

After a solve, `prover` finds a proof and `files` saves it. `verifier` checks it against the line,
and gives a `verification`. docs/certificates.md has the format, and the proof of each rule.
"""
