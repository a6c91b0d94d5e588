"""The one installation of all patches. Importing this module imports SymPy."""

from . import domain_calls, matrix_calls, system_calls
from .interception import Installation

INSTALLATION = Installation([*matrix_calls.PATCHES, *domain_calls.PATCHES, *system_calls.PATCHES])
