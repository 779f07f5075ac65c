#!/bin/sh
# Make a virtual environment with a Python that requirements.txt has wheels for: PYTHON if it is one, or else the
# newest on the PATH. With any other, pip would try to compile the scientific libraries.
#
#   scripts/make_environment.sh FOLDER PYTHON
set -eu

folder=$1 preferred=$2
oldest=11 newest=14
range="Python 3.$oldest to 3.$newest"

suits() { "$1" -c "import sys; sys.exit(not (3, $oldest) <= sys.version_info[:2] <= (3, $newest))" 2>/dev/null; }
refuse() { echo "$*" >&2; exit 1; }

if [ -x "$folder/bin/python" ]; then
    suits "$folder/bin/python" || refuse "Ruinboard needs $range, and $folder has another. Delete $folder and try again."
    exit
fi

for python in "$preferred" $(seq -f 'python3.%g' "$newest" -1 "$oldest"); do
    suits "$python" || continue
    [ "$python" = "$preferred" ] || echo "Using $python, because $preferred is not $range."
    exec "$python" -m venv "$folder"
done
refuse "Ruinboard's pinned libraries are built for $range, and neither $preferred nor any on the PATH is one of those." \
    "Install Python 3.$newest, or name one that you have: make run PYTHON=/path/to/python3.$newest"
