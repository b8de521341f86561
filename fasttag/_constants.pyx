"""Gives Python the numbers in _constants.pxd."""
