"""Making mutants: copies of a function with one small change each in the syntax tree.

A change is the kind of slip that one makes in typing up a paper: a wrong operator or number, a
missing term, condition or statement, or one end of a thing for the other.
"""

import ast
import copy
import importlib
import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from types import FunctionType
from typing import Any, cast

_OPERATORS: dict[type[ast.AST], tuple[type[ast.AST], ...]] = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Add,),
    ast.FloorDiv: (ast.Mod,),
    ast.Mod: (ast.FloorDiv,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.BitXor: (ast.BitOr,),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
_PAIRS = (
    ("min", "max"),
    ("first", "last"),
    ("start", "finish"),
    ("share_before", "share_after"),
    ("min_station", "max_station"),
    ("DIVISIBLE", "INDIVISIBLE"),
    ("STATIONS", "TIME"),
    ("popleft", "pop"),
)
_OPPOSITES = {**dict(_PAIRS), **{second: first for first, second in _PAIRS}}
_DELETABLE = (ast.Expr, ast.AugAssign, ast.Continue, ast.Break)


@dataclass(frozen=True)
class Mutant:
    """A function with one change."""

    module: str
    function: str  # a method has its class before it
    line: int
    change: str  # such as "a <= b → a < b"
    source: str  # of the whole function, without its decorators

    def __str__(self) -> str:
        return f"{self.module}.{self.function}, line {self.line}: {self.change}"

    @classmethod
    def unchanged(cls, module: str) -> "Mutant":
        """The module's first function as it stands, which no trial may fail."""
        name, function = next(_functions(module))
        return cls(module, name, function.lineno, "no change", ast.unparse(function))

    def plant(self) -> FunctionType:
        """Give the function the changed code, for the rest of this process, and return it."""
        module = importlib.import_module(self.module)
        found: Any = module
        for name in self.function.split("."):
            found = vars(found)[name]
        for wrapped in ("fget", "__func__", "py_func"):  # of a property, a class method, Numba
            found = getattr(found, wrapped, found)
        scope: dict[str, FunctionType] = {}
        exec(self.source, vars(module), scope)
        found.__code__ = scope[found.__name__].__code__
        return cast(FunctionType, found)


def mutants_of(module: str) -> list[Mutant]:
    """Each different mutant of the module's functions and methods."""
    found = []
    for name, function in _functions(module):
        seen = {ast.unparse(function)}
        for node in (node for statement in function.body for node in _nodes(statement)):
            for changed in _changes(node):
                # A deep copy takes whatever its memo has for a node, in place of copying it.
                source = ast.unparse(copy.deepcopy(function, {id(node): changed}))
                if source not in seen:
                    seen.add(source)
                    change = f"{_brief(node)} → {_brief(changed)}"
                    found.append(Mutant(module, name, node.lineno, change, source))
    return found


def _functions(module: str) -> Iterator[tuple[str, ast.FunctionDef]]:
    """The module's functions and methods by name, without their decorators."""
    for top in ast.parse(inspect.getsource(importlib.import_module(module))).body:
        prefix, nodes = (f"{top.name}.", top.body) if isinstance(top, ast.ClassDef) else ("", [top])
        for node in nodes:
            if isinstance(node, ast.FunctionDef):
                node.decorator_list = []
                yield prefix + node.name, node


def _nodes(node: ast.AST) -> Iterator[ast.expr | ast.stmt]:
    """The node and those inside it, but no text, annotation or assertion."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, ast.JoinedStr | ast.Assert):
        return
    if isinstance(node, ast.expr | ast.stmt):
        yield node
    annotations = getattr(node, "annotation", None), getattr(node, "returns", None)
    for child in ast.iter_child_nodes(node):
        if child not in annotations:
            yield from _nodes(child)


def _changes(node: ast.expr | ast.stmt) -> Iterator[ast.AST]:
    """What the node can be replaced by."""
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (_with(node, op=other()) for other in _OPERATORS.get(type(node.op), ()))
    if isinstance(node, _DELETABLE) or _assigns_to_a_part(node):
        yield ast.Pass()
    match node:
        case ast.Compare(ops=[first, *others]):
            for other in _OPERATORS[type(first)]:
                yield _with(node, ops=[other(), *others])
        case ast.BoolOp(values=values):
            for k in range(len(values)):
                yield _with(node, values=values[:k] + values[k + 1 :])
        case ast.BinOp(left=left, right=right):
            yield from (left, right)
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.If() | ast.IfExp():
            yield from (_with(node, test=ast.Constant(truth)) for truth in (True, False))
        case ast.Constant(value=bool(truth)):
            yield ast.Constant(not truth)
        case ast.Constant(value=int(number)):
            yield from (ast.Constant(number + 1), ast.Constant(number - 1))
        case ast.Name(id=name, ctx=ast.Load()) if name in _OPPOSITES:
            yield _with(node, id=_OPPOSITES[name])
        case ast.Attribute(attr=name) if name in _OPPOSITES:
            yield _with(node, attr=_OPPOSITES[name])


def _assigns_to_a_part(node: ast.AST) -> bool:
    """Without an assignment to a plain name, the next use of that name would merely raise."""
    return isinstance(node, ast.Assign) and not isinstance(node.targets[0], ast.Name | ast.Tuple)


def _with(node: ast.AST, **fields: object) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _brief(node: ast.AST) -> str:
    return ast.unparse(node).splitlines()[0]
