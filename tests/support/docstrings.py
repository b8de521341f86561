"""Finds the public calls of a module, and runs the examples in their docstrings."""

import doctest
import inspect
from functools import cached_property


def _own_function(member):
    """The function behind a method or a property, if fasttag defines it."""
    if isinstance(member, property):
        member = member.fget
    elif isinstance(member, cached_property):
        member = member.func
    member = getattr(member, "__func__", member)
    is_own = inspect.isfunction(member) and member.__module__.startswith("fasttag")
    return member if is_own else None


def public_calls(*modules):
    """By qualified name: the functions, the classes other than errors, and their members."""
    found = []
    for exported in (getattr(module, name) for module in modules for name in module.__all__):
        if not inspect.isclass(exported):
            found.append(_own_function(exported))
        elif not issubclass(exported, Exception):
            names = [name for name in dir(exported) if name[0] != "_" or name == "__call__"]
            found += [exported, *(_own_function(getattr(exported, name, None)) for name in names)]
    return {f"{call.__module__}.{call.__qualname__}": call for call in found if call}


def check_example(call):
    test = doctest.DocTestParser().get_doctest(call.__doc__ or "", {}, call.__name__, None, 0)
    assert test.examples, "it has no example"
    report = []
    assert not doctest.DocTestRunner(verbose=False).run(test, out=report.append).failed, "".join(
        report
    )
