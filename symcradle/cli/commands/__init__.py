"""One module for each command.

A command has ``SUMMARY``, ``EXAMPLES``, ``configure(parser)`` and ``run(args) -> exit status``.
"""
