"""Solves CPMpy models with the `clauseway` on the PATH, by way of XCSP3."""

# mypy: disable-error-code="import-untyped, import-not-found"
import json
import subprocess
from typing import Any

import cpmpy as cp
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.transformations.decompose_global import (
    decompose_in_tree,
    decompose_objective,
)
from cpmpy.transformations.get_variables import get_variables, get_variables_model
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

FUNCTIONS = frozenset({"min", "max", "abs", "mul", "div", "mod", "pow"})
COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
OPERATORS = {"sum": "add", "-": "neg", "->": "imp", **COMPARISONS}
VARIADIC = {"sum", "and", "or", "min", "max"}


def solve(model: cp.Model, *options: str) -> str:
    """Sets the variables' values, and returns the status of `clauseway solve --output json`."""
    constraints = toplevel_list(model.constraints)
    objective = model.objective_
    if objective is not None:
        objective, safety = safen_objective(objective)
        objective, parts = decompose_objective(objective, supported=FUNCTIONS)
        constraints += safety + parts
    constraints = decompose_in_tree(
        no_partial_functions(constraints, safen_toplevel={"element", "nd_element"}),
        supported=FUNCTIONS | {"alldifferent"},
    )
    variables = get_variables([get_variables_model(model), constraints, objective])
    names = {variable.name: f"x{index}" for index, variable in enumerate(variables)}

    lines = [
        f'<instance format="XCSP3" type="{"CSP" if objective is None else "COP"}">'
    ]
    lines += ["<variables>"]
    lines += [f'<var id="{names[v.name]}">{v.lb}..{v.ub}</var>' for v in variables]
    lines += ["</variables>", "<constraints>"]
    lines += [_constraint(constraint, names) for constraint in constraints]
    lines += ["</constraints>"]
    if objective is not None:
        goal = "minimize" if model.objective_is_min else "maximize"
        lines += [
            f"<objectives><{goal}>{_term(objective, names)}</{goal}></objectives>"
        ]
    lines += ["</instance>"]

    command = ["clauseway", "solve", "-", "--output", "json", *options]
    text = "\n".join(lines)
    run = subprocess.run(
        command, input=text, stdout=subprocess.PIPE, text=True, check=True
    )
    answer = json.loads(run.stdout)
    for variable in variables:
        value = (answer.get("assignment") or {}).get(names[variable.name])
        is_truth = variable.is_bool() and value is not None
        variable._value = bool(value) if is_truth else value
    return str(answer["status"])


def _constraint(constraint: Any, names: dict[str, str]) -> str:
    if isinstance(constraint, Expression) and constraint.name == "alldifferent":
        terms = " ".join(_term(argument, names) for argument in constraint.args)
        return f"<allDifferent>{terms}</allDifferent>"
    return f"<intension>{_term(constraint, names)}</intension>"


def _term(term: Any, names: dict[str, str]) -> str:
    if isinstance(term, BoolVal) or not isinstance(term, Expression):
        return str(int(term.value() if isinstance(term, BoolVal) else term))
    if isinstance(term, NegBoolView):
        return f"not({_term(~term, names)})"
    if isinstance(term, _NumVarImpl):
        return names[term.name]
    if term.name == "wsum":
        operands = [f"mul({weight},{_term(x, names)})" for weight, x in zip(*term.args)]
        return f"add({','.join(operands)},0)"
    operands = [_term(argument, names) for argument in term.args]
    if term.name in VARIADIC and len(operands) == 1:
        return operands[0]
    return f"{OPERATORS.get(term.name, term.name)}({','.join(operands)})"
