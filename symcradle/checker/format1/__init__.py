"""Format 1: the table of the cradle's theorems, and the rules that decide their obligations.

Its certificates hold no proofs, so these rules find their own cases. They stay as released.
"""

RULES = ("products", "regions", "cases", "claims", "certificates")
