"""The value of a tree at one point, straight from the definitions.

This shares nothing with the checker, so it is both the source of counterexamples and a witness to proofs.
"""
