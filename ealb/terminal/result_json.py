"""What `ealb solve --json` prints, and `ealb check` reads back. docs/results.md has the keys."""

from dataclasses import asdict

from ealb.api.solving import measure
from ealb.terminal.line import meets_cycle
from ealb_core.answers.result import Objective, Result
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import to_json


def result_json(instance: Instance, result: Result) -> str:
    """The result as one line of JSON, with the names, the measures and `meets_cycle` added."""
    keys = result.to_dict()
    for entry in keys["operations"]:
        if name := instance.operations[instance.index[entry["id"]]].name:
            entry["name"] = name
    if result.balance:
        keys |= asdict(measure(instance, result))
    if result.objective is Objective.CYCLE and instance.cycle:
        keys["meets_cycle"] = meets_cycle(instance, result)
    return to_json(keys)
