"""Solves a CPMpy model, the shortest Golomb ruler of six marks."""

# mypy: disable-error-code="import-untyped, import-not-found"
import cpmpy as cp
from clauseway_cpmpy import solve

marks = cp.intvar(0, 30, shape=(6,), name="marks")
model = cp.Model(marks[0] == 0, cp.IncreasingStrict(marks))
model += cp.AllDifferent([marks[j] - marks[i] for j in range(6) for i in range(j)])
model.minimize(marks[5])
status = solve(model, "--time-limit", "60")
print(status, marks.value().tolist())
