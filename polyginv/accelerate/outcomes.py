"""The ways in which a handler of one of SymPy's calls can end without a result."""


class Declined(Exception):
    """The call is left to SymPy. The message is the reason."""


class Delegated(Exception):
    """SymPy does the job, through inner calls that may be taken."""


class Promised(Exception):
    """The call is taken, and its answer is the error that SymPy promises for such input."""

    def __init__(self, error: Exception) -> None:
        super().__init__(error)
        self.error = error
