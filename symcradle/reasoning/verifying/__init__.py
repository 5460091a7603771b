"""Exact checks of one chain."""

from symcradle.reasoning.verifying.report import Verification, verify

__all__ = ["Verification", "verify"]
