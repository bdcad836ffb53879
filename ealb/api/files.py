"""The functions of the API that read and write instances, balances and models."""

import warnings
from pathlib import Path
from typing import Unpack

from compare.solvers import registry
from ealb import name_clash
from ealb.api.arguments import PathLike, takes_reading
from ealb_core.answers.balance import Balance
from ealb_core.answers.result import Objective, choice
from ealb_core.model.errors import InputError, InputWarning
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import TimeLike
from ealb_core.solving.attempt import Options
from instances.drafts.reading import Reading, ReadingKeywords
from instances.files import readers
from instances.files.saving import replacing, write_file
from instances.files.writer import to_alb, to_yaml
from instances.sets import locate


@takes_reading
def read(
    path: PathLike,
    cycle: TimeLike | None = None,
    *,
    objective: Objective | str | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Instance:
    """Read an instance in any format, or the bundled `quick/NAME` or `standard/NAME`.

    `cycle`, `stations` and `step` override the file's. The cycle may be text such as `"26100/430"`
    or `"1.5min"`. One that has to be shortened gives an `InputWarning`, unless that changes
    nothing under the `objective` that you mean to solve for.

    A table that could be read in two ways raises an `InputError` that names the options for each.
    `columns` maps roles such as `id`, `time` and `after` to headings or column letters, and `time`
    also to an expression such as `"[Each] * [Qty]"`. `rows` is text such as `"2-40,45"`, `in_order`
    puts each row after the one above, `assume` takes the words that a question offers, and
    `relations` is a file of precedence pairs. An `InputWarning` names each row that is left out
    although it has a time, each unused column that could change the times, and any rounding.

    `parallel` makes each operation that is longer than the cycle an indivisible enclave.
    """
    goal = None if objective is None else choice(Objective, objective)
    return read_file(path, Reading(cycle, objective=goal, **reading)).instance


def read_file(path: PathLike, reading: Reading) -> readers.Found:
    """As `read`, for the commands: it also gives what the table has beside the instance."""
    return readers.read(locate(path), reading)


def write(instance: Instance, path: PathLike) -> None:
    """Write an instance as YAML, or as `.alb` if the name ends so and that format can hold it.

    Under the ending of any other format, such as `.xlsx`, it is still YAML, with an `InputWarning`.
    """
    target = Path(path)
    if target.suffix.lower() != ".alb":
        write_file(target, to_yaml(instance))
        if target.suffix.lower() in (*readers.TABLES, *readers.WORKBOOKS, ".in2", ".json"):
            cause = f"{path}: holds YAML in spite of its ending; give it a name that ends in .yaml"
            warnings.warn(cause, InputWarning, stacklevel=2)
        return
    with readers.in_file(str(path)):
        write_file(target, to_alb(instance))
    ids = [instance.operations[i].id for i in instance.order]
    if ids != [str(n) for n in range(1, len(ids) + 1)]:
        shown = ", ".join(ids[:30]) + (", ..." if len(ids) > 30 else "")
        cause = f"{path}: .alb has no ids, so the operations are numbered in the order {shown}"
        warnings.warn(cause, InputWarning, stacklevel=2)
    if any(op.name for op in instance.operations):
        cause = f"{path}: .alb has no names, so the descriptions are left out; YAML keeps them"
        warnings.warn(cause, InputWarning, stacklevel=2)


def read_balance(path: PathLike) -> Balance:
    """Read a balance in the form that `ealb solve --json` prints."""
    return readers.read_balance(path)


def export(
    instance: Instance,
    path: PathLike,
    solver: str | None = None,
    objective: Objective | str = "stations",
) -> None:
    """Write the MIP (`.lp`, `.mps`) or the CP-SAT model (`.pb`, or as text `.pbtxt`).

    `solver` is a SPEC such as `mip:model=paper`; without it, the solver's default model is written.
    """
    name_clash.require("formulations")
    from formulations import export as models  # NumPy is slow to import

    target = Path(path)
    owner = models.SUFFIXES.get(target.suffix.lower())
    if owner is None:
        raise InputError(f"the name should end in {', '.join(models.SUFFIXES)}", file=str(path))
    loaded = registry.load(solver or owner)
    if loaded.name != owner:
        raise InputError(
            f"this ending is for the model of {owner}, not {loaded.name}", file=str(path)
        )
    with replacing(target) as draft:
        models.export(instance, Options(choice(Objective, objective), params=loaded.params), draft)
