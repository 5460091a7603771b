"""Results in the Wolfram Language: ``printer`` writes one expression, and ``scripts`` a file to load."""

from symcradle.output.mathematica.scripts import mathematica

__all__ = ["mathematica"]
