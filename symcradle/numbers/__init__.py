"""Exact fields, balls and decimals."""
