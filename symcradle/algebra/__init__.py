"""Exact fields, Pochhammer symbols, terminating series and summation. Nothing here knows of chains."""
