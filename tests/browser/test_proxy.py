"""deploy/nginx.conf in a real nginx on loopback: TLS, password, sub-path, WebSocket, upload and download."""

import os
import shutil
import socket
import subprocess
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driving import answer, serve

EXAMPLE = Path(__file__).parents[2] / "deploy" / "nginx.conf"
DIRECTOR = {"username": "director", "password": "for this test only"}
TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("nginx")


@pytest.fixture(scope="module")
def proxy(browser, folder):
    nginx, openssl = shutil.which("nginx") or shutil.which("/usr/sbin/nginx"), shutil.which("openssl")
    if not (nginx and openssl):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("This test needs nginx and openssl.")
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout ruinboard.key -out ruinboard.crt"
    subprocess.run([openssl, *certificate.split()], cwd=folder, check=True, capture_output=True)
    (folder / "ruinboard.htpasswd").write_text("{username}:{{PLAIN}}{password}\n".format(**DIRECTOR))

    with serve("ruinboard") as site:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        (folder / "nginx.conf").write_text(configuration(folder, port, urlsplit(site).netloc))
        process = subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
        try:
            while not (folder / "nginx.pid").exists():
                assert process.poll() is None, "nginx did not start; its output is above."
                time.sleep(0.05)
            yield f"https://127.0.0.1:{port}/ruinboard"
        finally:
            process.terminate()
            process.wait()


def configuration(folder, port, upstream):
    """The example as it stands, but for its addresses and folders."""
    example = EXAMPLE.read_text()
    for shipped, here in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "server 127.0.0.1:8501": f"server {upstream}",
        "/etc/nginx": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        assert shipped in example
        example = example.replace(shipped, here)
    folders = "".join(f"{name}_temp_path {folder / name};" for name in TEMPORARY)
    return f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {folders}\n{example} }}"


@pytest.mark.parametrize("credentials", [None, {**DIRECTOR, "password": "a wrong one"}])
def test_nothing_is_served_without_the_password(proxy, new_page, credentials):
    visitor = new_page(ignore_https_errors=True, http_credentials=credentials).request
    for path in ("/", "/claims", "/_stcore/stream", "/_stcore/health", "/media/any.pdf"):
        assert visitor.get(proxy + path).status == 401


def test_the_dashboard_works_under_the_sub_path(proxy, new_page, folder):
    page = new_page(ignore_https_errors=True, http_credentials=DIRECTOR)
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(proxy)
    expect(answer(page)).to_contain_text("0.351%")
    capital = page.locator(".st-key-capital_typed input")
    capital.fill("250000")
    capital.press("Enter")
    expect(answer(page)).to_contain_text("250,000")
    page.reload()
    expect(answer(page)).to_contain_text("250,000")

    with page.expect_download() as download:
        page.get_by_text("Board pack (PDF)").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    assert [url for url in requested if not url.startswith((proxy, "data:", "blob:"))] == []
    log = (folder / "ruinboard.log").read_text()
    assert "director" in log
    assert urlsplit(page.url).query not in log


def test_a_file_beyond_the_usual_megabyte_is_uploaded(proxy, new_page):
    page = new_page(ignore_https_errors=True, http_credentials=DIRECTOR)
    rows = [f"2025-03-{1 + row % 28:02},{100 + row % 97}.50,{'water damage ' * 40}" for row in range(4_000)]
    content = "\n".join(["date,amount,note", *rows]).encode()
    assert len(content) > 2**21
    page.goto(f"{proxy}/claims")
    upload = page.get_by_test_id("stMain").locator("input[type=file]")
    upload.set_input_files({"name": "claims.csv", "mimeType": "text/csv", "buffer": content})
    expect(answer(page)).to_contain_text("4,000 claims")
