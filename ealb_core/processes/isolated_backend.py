"""Running a back end in a child process, so that nothing that it does can cost the balance.

A solver library may abort, ignore its time limit, print, leave files, or keep threads. All of that
stays in the child and its temporary folder. `formulations/pipeline.py` is the caller.
"""

import shutil
import tempfile
from pathlib import Path

from ealb_core.processes import system
from ealb_core.processes.child_main import Send, Work
from ealb_core.processes.supervisor import supervise
from ealb_core.solving.attempt import Attempt

_WORKER_GRACE_SECONDS = 0.5  # a spawned worker that has to be killed takes its imports with it


def run_isolated(work: Work[None], listen: Send, run: Attempt, grace: float) -> str:
    """Do `work` in a child, and call `listen` with each message that it sends.

    When `run` must stop, the work is interrupted, and has `grace` seconds to send what it has. Past
    the memory limit it is killed, and `run.reason` says so.

    Returns the cause if the work raised an error, died or could not be started, and otherwise "".
    """
    try:
        folder = Path(tempfile.mkdtemp(prefix="ealb-"))
        try:
            ended = supervise(
                work,
                listen=listen,
                must_stop=run.must_stop,
                grace=grace if system.can_fork() else max(grace, _WORKER_GRACE_SECONDS),
                memory=run.memory,
                folder=folder,
            )
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        return f"its process could not be run: {error}"
    if ended.out_of_memory:
        run.reason = "memory limit"
    return "" if ended.stopped else ended.failure  # some libraries take SIGINT for a fault
