"""The examples in deploy/, as they stand but for their addresses and folders, in real servers on loopback."""

import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.deployment.ports import free_port

DEPLOY = Path(__file__).parents[2] / "deploy"
DIRECTOR = {"username": "director", "password": "for this test only"}

_NGINX_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
_APACHE_USUAL = "mpm_event alias authn_core authn_file authz_core authz_user mime"


@contextmanager
def nginx(folder, upstream):
    """Yields its port."""
    port = free_port()
    _credentials(folder, "ruinboard.key", "ruinboard.crt", "ruinboard.htpasswd")
    here = {"listen 443": f"listen 127.0.0.1:{port}", "127.0.0.1:8501": upstream}
    example = _adapted("nginx.conf", here | {"/etc/nginx": folder, "/var/log/nginx": folder})
    folders = "".join(f"{name}_temp_path {folder / name};" for name in _NGINX_TEMPORARY)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {folders}\n{example} }}"
    )
    with _running([_program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"], port):
        yield port


@contextmanager
def apache(folder, upstream):
    """Yields its port. Started as root it reads `folder` as www-data."""
    port = free_port()
    _credentials(folder, "site.key", "site.crt", "passwords")
    (folder / "cookie.key").write_text(os.urandom(32).hex())
    shutil.copy(DEPLOY / "sign-in.html", folder)
    here = {"*:443": f"*:{port}", "127.0.0.1:8501": upstream}
    example = _adapted("apache.conf", here | {"/etc/apache2/ruinboard": folder, "/var/log/apache2": folder})
    modules = f"{_APACHE_USUAL} {re.search('usual: (.*)', example)[1]}".split()
    lines = [f"LoadModule {name}_module /usr/lib/apache2/modules/mod_{name}.so" for name in modules]
    lines += [f"Listen 127.0.0.1:{port}", "ServerName 127.0.0.1", "User www-data", "Group www-data"]
    lines += ["PidFile apache.pid", "DefaultRuntimeDir .", "ErrorLog error.log", "TypesConfig /dev/null", example]
    (folder / "apache.conf").write_text("\n".join(lines))
    with _running([_program("apache2"), "-d", folder, "-f", "apache.conf", "-D", "FOREGROUND"], port):
        yield port


def _program(name):
    path = shutil.which(name) or shutil.which(f"/usr/sbin/{name}")
    return path or (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"This test needs {name}.")


def _credentials(folder, key, certificate, passwords):
    def openssl(*arguments):
        return subprocess.run([_program("openssl"), *arguments], cwd=folder, check=True, capture_output=True).stdout

    openssl(*f"req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout {key} -out {certificate}".split())
    digest = openssl("passwd", "-apr1", DIRECTOR["password"]).decode()
    (folder / passwords).write_text(f"{DIRECTOR['username']}:{digest}")


def _adapted(name, replacements):
    example = (DEPLOY / name).read_text()
    for shipped, here in replacements.items():
        assert shipped in example
        example = example.replace(shipped, str(here))
    return example


@contextmanager
def _running(command, port):
    # A session of its own, because Apache stops by signalling its whole process group.
    with subprocess.Popen(command, start_new_session=True) as process:
        try:
            while not _listening(port):
                assert process.poll() is None, f"{command[0]} did not start; its output is above, or in error.log."
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
