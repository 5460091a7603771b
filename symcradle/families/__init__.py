"""The para-Racah family of arXiv:2108.09386, with each closed form stated once."""
