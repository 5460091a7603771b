"""Exact checks of one chain."""

from symcradle.chains.verifying.report import Verification, verify

__all__ = ["Verification", "verify"]
