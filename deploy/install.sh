#!/bin/sh
# Installs Stressboard into a new environment and compiles its kernels, as the image does.
# Usage: install.sh FOLDER [SOURCE], where SOURCE is a checkout (this one), a wheel or a git URL.
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
python3 -m venv "$1"
"$1/bin/pip" install --quiet --no-cache-dir --constraint "$project/constraints.txt" "${2:-$project}"
cd "$1"
bin/python -m runs.jobs.kernel_build
