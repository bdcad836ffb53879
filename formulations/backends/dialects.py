"""How each of PuLP's solvers is told a zero gap, a time limit, threads and a seed.

PuLP's own keywords are not enough: some classes lack them, and some take a gap of 0 for none given.
So each solver has a `Dialect` here, which `pulp_adapter.py` looks up. To support another solver,
write its function and add it to `DIALECTS`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Keywords = dict[str, Any]


@dataclass(frozen=True)
class Dialect:
    """How one solver is given its settings, and what it cannot do.

    Attributes:
        keywords: Takes the threads, the seed and the seconds (None for no limit), and returns
            the keyword arguments for PuLP's class.
        lacks: Which of "threads", "seed", "gap" and "time limit" it cannot be told.
        whole_seconds: Whether its time limit must be a whole number.
        proves_infeasibility: Whether PuLP says "infeasible" for it only when that is proved.
    """

    keywords: Callable[[int, int, float | None], Keywords]
    lacks: tuple[str, ...] = ()
    whole_seconds: bool = False
    proves_infeasibility: bool = False

    def seconds(self, left: float) -> float | None:
        """The time limit to give when so many seconds are `left`, or None if they are infinite.

        It is never 0, which several solvers take for no limit.
        """
        if left == math.inf:
            return None
        return max(1, math.floor(left)) if self.whole_seconds else max(0.01, left)


def _cbc(threads: int, seed: int, seconds: float | None) -> Keywords:
    return {
        "timeLimit": seconds,
        "gapRel": 0,
        "warmStart": True,
        "keepFiles": True,  # PuLP needs this for a warm start on Windows; the folder goes anyway
        "threads": threads if threads > 1 else None,  # it counts helpers, and starts one if told 1
        "options": [f"randomCbcSeed {seed}", f"randomSeed {seed}"] if seed else [],  # 0: the clock
    }


def _cylp(threads: int, _: int, seconds: float | None) -> Keywords:
    # PuLP 3 passes on no gap of 0, which is CBC's default.
    return {"timeLimit": seconds, "gapRel": 0, "threads": threads if threads > 1 else None}


def _glpk(_threads: int, _seed: int, seconds: float | None) -> Keywords:
    return {"timeLimit": seconds, "options": ["--mipgap", "0"]}


def _scip(_: int, seed: int, seconds: float | None) -> Keywords:
    return {"timeLimit": seconds, "gapRel": 0, "options": [f"{_SCIP_SEED}={seed}"]}


def _scip_py(_: int, seed: int, seconds: float | None) -> Keywords:
    return {"timeLimit": seconds, "gapRel": 0, "warmStart": True, "options": [_SCIP_SEED, seed]}


def _fscip(threads: int, seed: int, seconds: float | None) -> Keywords:
    return {**_scip(threads, seed, seconds), "threads": threads}


def _highs(threads: int, seed: int, seconds: float | None) -> Keywords:
    return {**_common(threads, seconds), "options": [f"random_seed={seed}"]}


def _gurobi(threads: int, seed: int, seconds: float | None) -> Keywords:
    return {"timeLimit": seconds, "warmStart": True, "MIPGap": 0, "Threads": threads, "Seed": seed}


def _gurobi_cmd(threads: int, seed: int, seconds: float | None) -> Keywords:
    return {**_common(threads, seconds), "options": [("Seed", seed)]}


def _cplex(threads: int, seed: int, seconds: float | None) -> Keywords:
    return {**_common(threads, seconds), "randomseed": seed % _CPLEX_SEEDS}


def _cplex_cmd(threads: int, seed: int, seconds: float | None) -> Keywords:
    return {**_common(threads, seconds), "options": [f"set randomseed {seed % _CPLEX_SEEDS}"]}


def _copt(threads: int, _: int, seconds: float | None) -> Keywords:
    limit = {} if seconds is None else {"TimeLimit": seconds}
    return {"warmStart": True, "RelGap": 0.0, "Threads": threads, **limit}


def _mosek(threads: int, seed: int, seconds: float | None) -> Keywords:
    options = {
        "MSK_DPAR_MIO_TOL_REL_GAP": 0.0,
        "MSK_IPAR_NUM_THREADS": threads,
        "MSK_IPAR_MIO_SEED": seed,
    }
    return {"timeLimit": seconds, "options": options}


def _xpress(threads: int, seed: int, seconds: float | None) -> Keywords:
    options = ["MIPRELSTOP=0", f"THREADS={threads}", f"RANDOMSEED={seed}"]
    if seconds is not None:  # PuLP sets only MAXTIME, which Xpress 9.9 runs past
        options.append(f"TIMELIMIT={seconds}")
    return {"timeLimit": seconds, "options": options}


def _common(threads: int, seconds: float | None) -> Keywords:
    return {"timeLimit": seconds, "gapRel": 0, "threads": threads, "warmStart": True}


_CPLEX_SEEDS = 2_100_000_001  # it refuses any seed from this on
_SCIP_SEED = "randomization/randomseedshift"

# By the name of PuLP's class.
DIALECTS = {
    "COIN_CMD": Dialect(_cbc),
    "PULP_CBC_CMD": Dialect(_cbc),
    "CYLP": Dialect(_cylp, ("seed",)),
    "GLPK_CMD": Dialect(_glpk, ("threads", "seed"), whole_seconds=True),
    "SCIP_PY": Dialect(_scip_py, ("threads",), proves_infeasibility=True),
    "SCIP_CMD": Dialect(_scip, ("threads",)),
    "FSCIP_CMD": Dialect(_fscip),
    "HiGHS_CMD": Dialect(_highs),
    "GUROBI": Dialect(_gurobi, proves_infeasibility=True),
    "GUROBI_CMD": Dialect(_gurobi_cmd),
    "CPLEX_PY": Dialect(_cplex),
    "CPLEX_CMD": Dialect(_cplex_cmd),
    **dict.fromkeys(("COPT", "COPT_CMD", "COPT_DLL"), Dialect(_copt, ("seed",))),
    "MOSEK": Dialect(_mosek),
    **dict.fromkeys(("XPRESS", "XPRESS_PY"), Dialect(_xpress, whole_seconds=True)),
}

# Any other is told nothing. It is stopped from outside, and its "optimal" is no proof.
UNKNOWN = Dialect(lambda *_: {}, ("threads", "seed", "gap", "time limit"))
