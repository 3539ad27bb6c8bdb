#!/usr/bin/env bash
# Installs RC2, the MaxSAT solver that --maxsat-solver is tested against.
set -euo pipefail
scripts=$(cd "$(dirname "$0")/.." && pwd)

[ -x "$scripts/../.tools/venv/bin/rc2.py" ] || "$scripts/pip-install" python-sat
