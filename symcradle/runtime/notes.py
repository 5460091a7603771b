"""Remarks on a choice that was made for the user, which are neither results nor errors."""

import logging


def note(message: str) -> None:
    """Log a warning. It goes to standard error, unless the program has set up logging of its own."""
    logging.getLogger("symcradle").warning("symcradle: note: %s", message)
