"""Quoting the user's input in a message."""


def shortened(text: str, length: int = 80) -> str:
    """Shorten text for a message. If it exceeds `length`, an ellipsis replaces its middle."""
    if len(text) <= length:
        return text
    return f"{text[: length // 2]}…{text[-length // 2 :]}"
