"""Format 1: the reader of the directories that release 0.1 wrote with ``prove --out``.

Its certificates hold no proofs, so these rules find their own cases. They stay as released, and only ``main``
imports them.
"""
