"""The command line: arguments in, text out. No module here imports SymPy until a command runs."""
