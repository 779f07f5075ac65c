#!/usr/bin/env bash
# Build the Dockerfile with buildah, with no Docker engine and no image registry. Then run the image as compose.yaml
# does, with a read-only root, no privileges and no network, and use its dashboard in Chromium. Run as root on Debian,
# with the packages buildah, debootstrap, iproute2, jq and chromium.
#
#   scripts/check_image.sh [FOLDER]
#
# FOLDER (build/image by default) receives the image and dashboard.png; the next run reuses its base system and wheels.
# PYTHON is the development environment's interpreter.
set -Eeuo pipefail
trap 'echo "Failed: $BASH_COMMAND" >&2' ERR

checkout=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-$checkout/.venv/bin/python}
folder=$(realpath --canonicalize-missing "${1:-$checkout/build/image}")
base=$folder/trixie
most_added_mb=600
export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker

buildah() { command buildah --storage-driver vfs --root "$folder/storage" --runroot "$folder/run" "$@"; }
inspect() { buildah inspect --type image ruinboard | jq --raw-output "$1"; }
megabytes() { du --summarize --block-size 1MB "$1" | cut --fields 1; }

make_base() {
    if [ ! -d "$base" ]; then
        debootstrap --variant=minbase --include=python3,python3-venv,ca-certificates trixie "$folder/partial"
        mv "$folder/partial" "$base"
    fi
    rm -f "$base"/var/cache/apt/archives/*.deb
    local container
    container=$(buildah from scratch)
    buildah add --quiet "$container" "$base" /
    buildah config --env PATH=/usr/sbin:/usr/bin:/sbin:/bin "$container"
    buildah commit --quiet --rm "$container" base
}

build() {
    "$python" -m pip download --quiet --dest "$folder/wheelhouse" --python-version 3.13 --only-binary :all: \
        --requirement "$checkout/requirements.txt" hatchling
    mkdir "$folder/context"
    git -C "$checkout" ls-files -z --cached --others --exclude-standard |
        tar --create --directory "$checkout" --null --ignore-failed-read --files-from - |
        tar --extract --directory "$folder/context"
    cp --recursive "$folder/wheelhouse" "$folder/context"
    buildah bud --pull-never --build-arg BASE_IMAGE=localhost/base --build-arg PIP_NO_INDEX=1 \
        --tag ruinboard "$folder/context"
}

# buildah run has no --read-only, so the container's root is mounted here, with the devices that Docker gives it.
mount_read_only() {
    mount --bind "$root" "$root"
    mount --types proc proc "$root/proc"
    mount --types tmpfs --options mode=755 dev "$root/dev"
    cp --archive /dev/{null,zero,random,urandom} "$root/dev"
    mkdir "$root/dev/shm"
    mount --types tmpfs --options size=64m,noexec,nosuid,nodev shm "$root/dev/shm"
    mount --options remount,bind,ro "$root"
}

# Runs a command with the image's own user, environment and folder.
inside() {
    chroot "$root" /usr/bin/setpriv --reuid "${user%:*}" --regid "${user#*:}" --clear-groups --bounding-set -all \
        --no-new-privs env --ignore-environment --chdir "$workdir" "${environment[@]}" "$@"
}

check_commands() {
    local package
    package=$(inside python3 -c 'import ruinboard; print(*ruinboard.__path__)')
    cp "$checkout/scripts/check_inside.py" "$root/dev/shm"
    inside python3 /dev/shm/check_inside.py
    inside ruinboard run "$package/_site/examples/polish_insurer.toml" --json | grep --count '"value": 0.0035059'
    inside ruinboard fit "$package/content/claims/invented_claims.csv" | grep --count Lognormal
}

# Called in namespaces of its own, where loopback is the only network and no mount outlives the script.
run() {
    local root user workdir environment health start added
    root=$(buildah mount "$(buildah from --pull-never localhost/ruinboard)")
    user=$(inspect .Docker.config.User)
    workdir=$(inspect .Docker.config.WorkingDir)
    mapfile -t environment < <(inspect '.Docker.config.Env[]')
    mapfile -t health < <(inspect '.Docker.config.Healthcheck.Test[1:][]')
    mapfile -t start < <(inspect '.Docker.config | .Entrypoint + .Cmd | .[]')
    added=$(($(megabytes "$root") - $(megabytes "$base")))
    ip link set lo up
    mount_read_only

    [ "$(inside id -u)" != 0 ]
    inside sh -c 'touch /tmp/probe 2>&1 | grep "Read-only file system"'
    [ -z "$(inside tail --lines +2 /proc/net/route)" ]
    check_commands >/dev/null
    if inside "${health[@]}" 2>/dev/null; then echo "The health check passes with no server." >&2; exit 1; fi

    inside RUINBOARD_HOSTS=localhost "${start[@]}" &
    (cd "$checkout" && "$python" -m scripts.check_site http://127.0.0.1:8501 "$folder/dashboard.png")
    inside "${health[@]}"
    echo "The image works. It adds $added MB to its base, and may add $most_added_mb."
    [ "$added" -le "$most_added_mb" ]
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
