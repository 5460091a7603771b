"""The certificate checker. It uses the standard library only, and nothing else of symcradle.

Its modules, joined in the order of ``MODULES``, are the file check.py that goes with the certificates.
"""

MODULES = ("products", "regions", "cases", "claims", "theorems", "certificates")
