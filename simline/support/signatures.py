"""Signatures that list a function's `**keywords` one by one.

A type checker reads them from the annotation, `Unpack[SomeKeywords]`. `help` and notebooks ask
`inspect.signature`, which would show only the two stars.
"""

from collections.abc import Callable, Mapping
from inspect import Parameter, signature
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def with_keywords(defaults: Mapping[str, Any]) -> Callable[[Function], Function]:
    """Return a decorator that shows these keywords, and their defaults, in place of `**`."""

    def decorate(function: Function) -> Function:
        written = signature(function)
        *own, _ = written.parameters.values()
        keywords = [Parameter(k, Parameter.KEYWORD_ONLY, default=v) for k, v in defaults.items()]
        vars(function)["__signature__"] = written.replace(parameters=[*own, *keywords])
        return function

    return decorate


def defaults_of(function: Callable[..., Any]) -> dict[str, Any]:
    """Return the arguments that a call may leave out, with their defaults."""
    parameters = signature(function).parameters.values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}
