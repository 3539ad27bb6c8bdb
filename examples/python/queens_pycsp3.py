"""Solves a PyCSP3 model, eight queens, with the `clauseway` on the PATH."""

# mypy: disable-error-code="import-untyped, import-not-found"
from pycsp3 import AllDifferent, VarArray, compile, satisfy, values
from pycsp3.solvers.solver import SolverProcess


class Clauseway(SolverProcess):
    def __init__(self) -> None:
        super().__init__(name="Clauseway", command="clauseway solve", cp=None)

    def parse_general_options(self, *_: object) -> str:
        return "--time-limit 60"


q = VarArray(size=8, dom=range(8))
satisfy(
    AllDifferent(q),
    AllDifferent(q[i] + i for i in range(8)),
    AllDifferent(q[i] - i for i in range(8)),
)
status = Clauseway().solve(compile(verbose=-1))
print(status, values(q))
