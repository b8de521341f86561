"""A cached property that is safe with threads and with fork."""

import functools
import os
from _thread import RLock  # threading.RLock wraps it, which doubles the cost
from typing import TYPE_CHECKING, Any, TypeVar

Value = TypeVar("Value")

# For the values that are being computed, by the object's id and the property's name.
_LOCKS: dict[tuple[int, Any], RLock] = {}
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_LOCKS.clear)  # their owners do not live on in a child


class _CachedProperty(functools.cached_property[Value]):
    """Before Python 3.12, all objects share one lock. From 3.12, each thread computes the value."""

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        values = vars(instance)
        key = id(instance), self.attrname
        try:
            with _LOCKS.setdefault(key, RLock()):
                if self.attrname not in values:
                    values[self.attrname] = self.func(instance)
                return values[self.attrname]
        finally:
            _LOCKS.pop(key, None)


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:
    cached_property = _CachedProperty
