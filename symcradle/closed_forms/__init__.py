"""Find closed forms, recurrences and limits.

``guesses`` and the modules under it only propose formulas. Each verdict is read off the checker's theorem.
"""
