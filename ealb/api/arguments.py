"""Checking and converting the arguments of the public functions.

Several functions take either a balance or a whole result, which is called an answer here. A wrong
argument raises InputError before any package below `ealb` sees it.
"""

import inspect
import os
from collections.abc import Callable
from typing import Any, TypeVar

from ealb_core.answers.balance import Balance
from ealb_core.answers.checker import check
from ealb_core.answers.result import Objective, Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time
from instances.drafts.reading import Reading, ReadingKeywords

PathLike = str | os.PathLike[str]
F = TypeVar("F", bound=Callable[..., Any])


def takes_reading(function: F) -> F:
    """Make `help` and notebooks list the keywords for reading, in the place of the final `**`."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    shared = [
        parameter.replace(kind=parameter.KEYWORD_ONLY)
        for name, parameter in inspect.signature(Reading).parameters.items()
        if name in ReadingKeywords.__annotations__
    ]
    function.__signature__ = signature.replace(parameters=own + shared)  # type: ignore[attr-defined]
    return function


def balance_of(answer: Balance | Result) -> Balance:
    """The balance itself, or the one in a result. Raises InputError if there is none."""
    if not isinstance(answer, Result):
        expect(answer, Balance, "ealb.solve and ealb.read_balance give one")
        return answer
    if answer.balance is None:
        raise InputError(f"the result is {answer.status} and has no balance")
    return answer.balance


def own_cycle(instance: Instance, answer: Balance | Result) -> Time | None:
    """The cycle at which to judge the answer, or None if that is the line's own.

    It is the result's cycle if the result is a least cycle, or if the line has none.
    """
    if not isinstance(answer, Result):
        return None
    return answer.cycle if answer.objective is Objective.CYCLE or instance.cycle is None else None


def with_step(instance: Instance, claimed: Time | None) -> Instance:
    """The line with the step that a least cycle must keep to: its own, or else the one claimed."""
    return instance.replace(step=instance.step or claimed or instance.cycle_step)


def valid_answer(instance: Instance, answer: Balance | Result) -> tuple[Instance, Balance]:
    """Return the line at the answer's cycle, and the balance, which keeps to rules R1–R9 there.

    Raises InputError if there is no balance or no cycle, or names the first rule that is broken.
    """
    expect(instance, Instance, "ealb.read gives one")
    balance = balance_of(answer)
    if cycle := own_cycle(instance, answer):
        instance = instance.at(cycle, to_solve=False)
    elif instance.cycle is None:
        raise InputError("neither the line nor the balance has a cycle; pass the whole result")
    if violations := check(instance, balance):
        raise InputError(f"the balance is not valid: {violations[0]}")
    return instance, balance


def expect(value: object, kind: type, hint: str) -> None:
    """Raise InputError unless `value` is of this type. `hint` says where to get one."""
    if not isinstance(value, kind):
        raise InputError(f"expected {kind.__name__}, not {type(value).__name__}; {hint}")
