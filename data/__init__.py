"""Files in and out. The names below are the whole public interface."""

from .dataset import Dataset
from .errors import InputError
from .examples import example
from .reader import read

__all__ = ["Dataset", "InputError", "example", "read"]
