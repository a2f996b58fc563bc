#!/usr/bin/env bash
# Runs the quick checks on Windows' Python, under Wine, in a folder with an accent in its name.
# Usage: tools/windows_checks.sh SCRATCH-FOLDER [arguments for pytest]
# Needs Debian's wine and wine64, micromamba, and about 2 GB. It checks the last commit.
set -euo pipefail
[ $# -gt 0 ] || { echo "Name a scratch folder, as in: $0 ../wine-checks" >&2; exit 2; }
mkdir -p "$1"
scratch=$(realpath "$1")
shift
project=$(realpath "$(dirname "$0")/..")
quick=(tests/data tests/diagnosis tests/exercises tests/formats tests/teaching
    tests/project/test_narrow_output.py tests/project/test_run.py)
[ $# -gt 0 ] || set -- "${quick[@]}"

export WINEPREFIX="$scratch/prefix" WINEDEBUG=-all LC_ALL=C.UTF-8
# NumPy calls a function that Wine's ucrtbase lacks, so prefer Microsoft's, which comes with Python.
export WINEDLLOVERRIDES="mscoree=;mshtml=;winemenubuilder.exe=d;ucrtbase=n,b"
unset PYTHONUTF8 PYTHONIOENCODING PYTHONPATH DISPLAY
python="$scratch/python/python.exe"
course="$WINEPREFIX/drive_c/Année 1/cours"
packages="$course/.venv/Lib/site-packages"

on_drive_z() { echo "Z:${1//\//\\}"; }

# Under Wine, Python starts only if each of its standard streams is a pipe.
windows() {
    true | wine "$@" 2>&1 | cat
}

install_for_windows() {
    "$scratch/tools/bin/uv" pip install --quiet --no-deps --target "$packages" \
        --python-platform x86_64-pc-windows-msvc --python-version 3.11.14 "$@"
}

if [ ! -e "$scratch/downloaded" ]; then
    # Python 3.12 calls functions that Wine 8 lacks.
    micromamba create --yes --quiet --prefix "$scratch/python" --channel conda-forge \
        --platform win-64 python=3.11
    rm -rf "$scratch/python/lib" # Linux's layout, which Windows would confuse with Lib.
    python3 -m venv "$scratch/tools"
    "$scratch/tools/bin/pip" install --quiet uv
    "$scratch/tools/bin/pip" download --quiet --dest "$scratch/wheels" --platform win_amd64 \
        --python-version 3.11 --only-binary=:all: hatchling editables
    wineboot --init </dev/null >/dev/null 2>&1
    windows winecfg -v win10
    wineserver --wait
    touch "$scratch/downloaded"
fi

trap 'wineserver --kill' EXIT # It ends the processes of this prefix, and no others.
wineserver --persistent
wineboot </dev/null >/dev/null 2>&1
# Wine's desktop must outlive the checks. Started by one of them, it would hold its pipe for ever.
keep_desktop="import ctypes, time; ctypes.windll.user32.GetDesktopWindow(); time.sleep(86400)"
windows "$python" -c "$keep_desktop" >/dev/null &
sleep 6

rm -rf "$course"
git clone --quiet --config core.autocrlf=true "$project" "$course" # As Git for Windows does.
cd "$course"
# The libraries are unpacked from Linux, which is much faster. run.py then does all the rest.
install_for_windows --requirement "$project/requirements-dev.txt"
mv "$packages/share" "$packages/etc" .venv/
PIP_FIND_LINKS=$(on_drive_z "$scratch/wheels")
WINEPATH="$(on_drive_z "$scratch/python");$(on_drive_z "$scratch/python/Library/bin")"
export PIP_FIND_LINKS WINEPATH PIP_NO_INDEX=1 PIP_NO_COMPILE=1 OPENBLAS_NUM_THREADS=1
unset PIP_CERT

echo "Setting up, and importing the course from the lessons' folder."
windows "$python" run.py --version
(cd notebooks && windows ../.venv/Scripts/python.exe -c "import coursekit")

echo "Printing a report in the system's code page."
report=$(windows "$python" run.py diagnose data/engel.csv "food ~ income")
grep --text --max-count=1 chi2 <<<"$report"

# The pinned rpds-py needs a library that Wine 8 lacks. So does polars, whose tests are left out.
install_for_windows rpds-py==0.18.0
windows .venv/Scripts/python.exe -u -m pytest --quiet --numprocesses=2 --dist=loadfile --tb=short \
    -p no:cacheprovider -m "not slow" "$@"
