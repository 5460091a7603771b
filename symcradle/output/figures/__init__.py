"""Figures of a chain and its motion. Only the modules that draw import matplotlib."""

from symcradle.output.figures.plotting import plot

__all__ = ["plot"]
