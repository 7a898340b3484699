"""Errors for arguments of the wrong type. Other bad input raises ValueError."""


class InputTypeError(ValueError, TypeError):
    """An argument is of a type that cannot be used."""


def wrong_type(name: str, wanted: str, given: object) -> InputTypeError:
    return InputTypeError(f"{name} must be {wanted}, not {type(given).__name__}")


def require_callable(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise wrong_type("callback", "a function", callback)
