#!/usr/bin/env bash
# Installs the browser in which the tests open a grid's report.
set -euo pipefail
"$(dirname "$0")/../apt-install" chromium fonts-dejavu-core
