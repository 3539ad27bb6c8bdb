#!/usr/bin/env bash
# Installs the outside SAT solvers that the tests run as processes and load through IPASIR.
set -euo pipefail
"$(dirname "$0")/../apt-install" cadical cryptominisat picosat libcadical-dev
