#!/usr/bin/env bash
# Install Ruinboard into a new environment outside the checkout, and use every command there.
#
#   scripts/check_install.sh [wheel] [git]
#
# wheel (the default) builds the working tree by way of its source archive, with the pinned dependencies.
# git installs the last commit with `pip install git+file://...` and the newest dependencies allowed.
# PYTHON is the development environment's interpreter, which builds the wheel and drives the browser.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-$checkout/.venv/bin/python}
work=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server"; rm -rf "$work"' EXIT
trap 'echo "Failed: $BASH_COMMAND" >&2' ERR
cd "$work"
unset PYTHONPATH

for source in "${@:-wheel}"; do
    case $source in
        wheel)
            "$python" -m build --outdir dist "$checkout" >build.log 2>&1 || { cat build.log; exit 1; }
            what=(--constraint "$checkout/requirements.txt" dist/*.whl) ;;
        git) what=("git+file://$checkout") ;;
        *) echo "usage: $0 [wheel] [git]" >&2; exit 2 ;;
    esac
    "$python" -m venv "$source"
    "$source/bin/pip" install --quiet --no-compile "${what[@]}"
    ruinboard=$work/$source/bin/ruinboard
    package=$(echo "$work/$source"/lib/python*/site-packages/ruinboard)

    "$ruinboard" run "$package"/_site/examples/*.toml --quantity ruin_probability --json >run.json
    grep --quiet 'polish_insurer.*"value": 0.0035059' run.json
    "$ruinboard" fit "$package/content/claims/invented_claims.csv" --output fitted.toml >fit.txt
    grep --quiet Lognormal fit.txt
    printf 'line,segment,premium,claims,expenses,reserves\nMotor,motor_liability,60000000,43000000,14000000,85000000\n' >lines.csv
    "$ruinboard" start lines.csv --currency EUR --capital 90e6 --output company.toml >/dev/null
    "$ruinboard" run company.toml --quantity breach_by_horizon --json | grep --quiet '"value": 0\.'
    "$ruinboard" report company.toml --output pack.pdf
    "$ruinboard" report "$package/_site/examples/random_premiums.toml" --paths 1000 --output pack.xlsx
    "$ruinboard" run fitted.toml --quantity ruin_probability >/dev/null
    [ "$(head -c 4 pack.pdf)" = %PDF ]
    [ "$(head -c 2 pack.xlsx)" = PK ]
    rm fitted.toml company.toml pack.*

    port=$("$python" -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
    "$ruinboard" serve --port "$port" &
    server=$!
    (cd "$checkout" && "$python" -m scripts.check_site "http://127.0.0.1:$port")
    kill "$server"
    wait "$server" || true
    server=
    echo "Installed from $source: serve, start, run, fit and report work."
done
