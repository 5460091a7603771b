"""Hypergeometric terms on regions of integers, and the algorithms of Gosper and Zeilberger."""
