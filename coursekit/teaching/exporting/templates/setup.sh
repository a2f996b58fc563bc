#!/usr/bin/env bash
set -euo pipefail
# This runs from /autograder, or from its folder "source".
cd "$(dirname "$0")"
[ -f source/key.json ] || cd ..

make_environment() {
    for python in python3 python3.13 python3.12 python3.11; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null &&
            "$python" -m venv --clear environment && return
    done
    return 1
}

if ! make_environment; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update
    # Ubuntu 22.04 has Python 3.10 by default, and 3.11 as a package.
    apt-get install -y python3.11-venv || apt-get install -y python3-venv
    make_environment || { echo "Python 3.11 is needed. Choose a newer base image." >&2; exit 1; }
fi
environment/bin/pip install --quiet -r source/requirements.txt
environment/bin/pip install --quiet --no-deps source/*.whl
environment/bin/python -I -c 'import coursekit.teaching.exporting.autograder'
