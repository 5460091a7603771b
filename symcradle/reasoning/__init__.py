"""Verifying, proving, checking and deriving."""
