"""The calls that take formulas: from what a user gives, as text or in SymPy, to a result in their symbols.

They stand above ``spectra``, since the letters of a family other than the cradle must first be proved.
"""
