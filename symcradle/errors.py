"""The one exception that bad input raises."""


class InputError(ValueError):
    """A value, formula or file breaks a rule. The message is one line that names both."""


def shorten(text: str, width: int = 60) -> str:
    """Fit a user's text into a one-line message."""
    if len(text) > width:
        text = f"{text[: width - 15]}...{text[-12:]}"
    return "".join(char if char.isprintable() else " " for char in text)
