#!/usr/bin/env bash
# Build the Dockerfile with buildah, with no Docker engine and no image registry. Then run the image with nothing
# writable but /dev/shm and no network, and use its dashboard in Chromium. Run as root on Debian 12, with the packages buildah,
# debootstrap, iproute2, jq and chromium.
#
#   scripts/check_image.sh [FOLDER]
#
# FOLDER (build/image by default) receives the image and dashboard.png; the next run reuses its base system and wheels.
# PYTHON is the development environment's interpreter. It must be Python 3.11, like Debian 12's.
set -Eeuo pipefail
trap 'echo "Failed: $BASH_COMMAND" >&2' ERR

checkout=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-$checkout/.venv/bin/python}
folder=$(realpath --canonicalize-missing "${1:-$checkout/build/image}")
export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker

buildah() { command buildah --storage-driver vfs --root "$folder/storage" --runroot "$folder/run" "$@"; }
inspect() { buildah inspect --type image ruinboard | jq --raw-output "$1"; }

make_base() {
    if [ ! -d "$folder/root" ]; then
        debootstrap --variant=minbase --include=python3,python3-venv,ca-certificates bookworm "$folder/partial"
        mv "$folder/partial" "$folder/root"
    fi
    rm -f "$folder"/root/var/cache/apt/archives/*.deb
    local container
    container=$(buildah from scratch)
    buildah add --quiet "$container" "$folder/root" /
    buildah config --env PATH=/usr/sbin:/usr/bin:/sbin:/bin "$container"
    buildah commit --quiet --rm "$container" base
}

build() {
    "$python" -m pip download --quiet --dest "$folder/wheelhouse" --requirement "$checkout/requirements.txt" hatchling
    mkdir "$folder/context"
    git -C "$checkout" ls-files -z --cached --others --exclude-standard |
        tar --create --directory "$checkout" --null --ignore-failed-read --files-from - |
        tar --extract --directory "$folder/context"
    cp --recursive "$folder/wheelhouse" "$folder/context"
    buildah bud --pull-never --build-arg BASE_IMAGE=localhost/base --build-arg PIP_NO_INDEX=1 \
        --tag ruinboard "$folder/context"
}

# Called in namespaces of its own, where loopback is the only network and no mount outlives the script.
run() {
    ip link set lo up
    mount --types tmpfs --options size=64m shm /dev/shm
    local container root health start locked=()
    container=$(buildah from --pull-never localhost/ruinboard)
    root=$(buildah mount "$container")
    mapfile -t health < <(inspect '.Docker.config.Healthcheck.Test[1:][]')
    mapfile -t start < <(inspect '.Docker.config | .Entrypoint + .Cmd | .[]')

    # buildah run has no --read-only. These folders are locked instead, and the user can write to no other.
    for path in /opt /usr /var /tmp /run/lock; do locked+=(--volume "$root$path:$path:ro"); done
    inside() { buildah run "${locked[@]}" "$container" -- "$@"; }

    [ "$(inside id -u)" != 0 ]
    inside sh -c 'touch /tmp/probe 2>&1 | grep "Read-only file system"'
    inside sh -c '! find / \( -path /dev -o -path /proc -o -path /sys \) -prune -o ! -type l -writable -print 2>/dev/null | grep .'
    [ -z "$(inside tail --lines +2 /proc/net/route)" ]
    inside sh -c 'ls /opt/ruinboard/lib/*/site-packages/ruin_core/__pycache__/scenario.*.pyc'
    if inside "${health[@]}" 2>/dev/null; then echo "The health check passes with no server." >&2; exit 1; fi

    inside "${start[@]}" &
    (cd "$checkout" && "$python" -m scripts.check_site http://127.0.0.1:8501 "$folder/dashboard.png")
    inside "${health[@]}"
    echo "The image works: $(du --summarize --block-size MB "$root" | cut -f1) unpacked."
}

if [ "${2:-}" = --isolated ]; then
    run
else
    mkdir -p "$folder"
    rm -rf "$folder"/{storage,run,context,partial}
    make_base
    build
    # The server ends with this PID namespace.
    unshare --net --mount --pid --fork --mount-proc --kill-child "$0" "$folder" --isolated
fi
