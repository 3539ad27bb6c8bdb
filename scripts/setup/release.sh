#!/usr/bin/env bash
# What scripts/release needs to assemble an archive.
set -euo pipefail
"$(dirname "$0")/../apt-install" jq binutils
