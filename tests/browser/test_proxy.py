"""The two proxies of deploy/ in Chromium: TLS, password, name, sub-path, WebSocket, upload and download."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driving import answer, link, serve
from tests.deployment import proxies
from tests.deployment.proxies import DIRECTOR

# Chromium finds these on loopback by itself. Ruinboard is told only Apache's name: nginx's example needs no setting.
NAMED, UNNAMED = "named.localhost", "unnamed.localhost"
PATHS = ("/", "/claims", "/_stcore/stream", "/_stcore/health", "/media/any.pdf")
OPEN_STREAM = """address => new Promise(resolve => {
  const stream = new WebSocket(address.replace('http', 'ws') + '/_stcore/stream');
  stream.onopen = () => resolve(true);
  stream.onerror = () => resolve(false);
})"""


@dataclass
class Proxy:
    name: str
    port: int
    folder: Path

    @property
    def address(self):
        return f"https://{self.name}:{self.port}/ruinboard"

    def statuses(self, page, **headers):
        """Playwright's own requests go by number, as they would look a name up."""
        addresses = (f"https://127.0.0.1:{self.port}/ruinboard{path}" for path in PATHS)
        return {page.request.get(address, headers=headers).status for address in addresses}


@pytest.fixture(scope="module")
def upstream(browser):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RUINBOARD_HOSTS", NAMED)
        with serve("ruinboard") as site:
            patch.undo()
            yield urlsplit(site).netloc


@pytest.fixture(scope="module")
def nginx(upstream, tmp_path_factory):
    folder = tmp_path_factory.mktemp("nginx")
    with proxies.nginx(folder, upstream) as port:
        yield Proxy(UNNAMED, port, folder)


@pytest.fixture(scope="module")
def apache(upstream):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        with proxies.apache(folder, upstream) as port:
            yield Proxy(NAMED, port, folder)


def sign_in(page, username, password):
    page.get_by_label("Name").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def use_the_dashboard(page, proxy):
    """From its first page: an input, a reload, a download, and an upload beyond the usual megabyte."""
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    expect(answer(page)).to_contain_text("0.351%")
    capital = page.locator(".st-key-capital_typed input")
    capital.fill("250000")
    capital.press("Enter")
    expect(answer(page)).to_contain_text("250,000")
    page.reload()
    expect(answer(page)).to_contain_text("250,000")
    query = urlsplit(page.url).query

    with page.expect_download() as download:
        page.get_by_text("Board pack (PDF)").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")

    rows = [f"2025-03-{1 + row % 28:02},{100 + row % 97}.50,{'water damage ' * 40}" for row in range(4_000)]
    content = "\n".join(["date,amount,note", *rows]).encode()
    assert len(content) > 2**21
    page.goto(f"{proxy.address}/claims")
    upload = page.get_by_test_id("stMain").locator("input[type=file]")
    upload.set_input_files({"name": "claims.csv", "mimeType": "text/csv", "buffer": content})
    expect(answer(page)).to_contain_text("4,000 claims")

    assert [url for url in requested if not url.startswith((proxy.address, "data:", "blob:"))] == []
    log = (proxy.folder / "ruinboard.log").read_text()
    assert "director" in log
    assert query not in log


def test_another_name_cannot_pose_as_a_proxy(upstream, new_page):
    address = f"http://{upstream.replace('127.0.0.1', UNNAMED)}/ruinboard"
    page = new_page()
    page.goto(f"{address}/")
    expect(page.locator("body")).to_contain_text(f"RUINBOARD_HOSTS={UNNAMED}")
    headers = {"X-Forwarded-Proto": "https", "Connection": "close"}
    assert page.evaluate("headers => fetch('.', {headers}).then(answer => answer.status)", headers) == 403
    assert not page.evaluate(OPEN_STREAM, address)


@pytest.mark.parametrize("credentials", [None, {**DIRECTOR, "password": "a wrong one"}])
def test_nginx_serves_nothing_without_the_password(nginx, new_page, credentials):
    assert nginx.statuses(new_page(ignore_https_errors=True, http_credentials=credentials)) == {401}


def test_the_dashboard_works_behind_nginx(nginx, new_page):
    page = new_page(ignore_https_errors=True, http_credentials=DIRECTOR)
    page.goto(nginx.address)
    use_the_dashboard(page, nginx)


def test_apache_serves_nothing_without_signing_in(apache, new_page):
    page = new_page(ignore_https_errors=True)
    assert apache.statuses(page) == {401}
    assert apache.statuses(page, cookie="ruinboard=Ruinboard-user=director&Ruinboard-pw=for+this+test+only") == {401}
    assert "www-authenticate" not in page.goto(apache.address).all_headers()
    expect(page.get_by_role("alert")).to_have_count(0)
    sign_in(page, "director", "a wrong one")
    expect(page.get_by_role("alert")).to_contain_text("do not match")
    assert not page.evaluate(OPEN_STREAM, apache.address)


def test_a_form_left_open_in_a_second_tab_leads_to_the_site(apache, new_page):
    first = new_page(ignore_https_errors=True)
    tabs, health = (first, first.context.new_page()), f"{apache.address}/_stcore/health"
    for tab in tabs:
        tab.goto(health)
    for tab in tabs:
        sign_in(tab, **DIRECTOR)
        expect(tab.locator("body")).to_have_text("ok")


def test_the_dashboard_works_between_signing_in_and_out(apache, new_page):
    page = new_page(ignore_https_errors=True)
    shared = link(apache.address, "")
    page.goto(shared)
    with page.expect_response(lambda response: response.url == shared and response.ok):
        sign_in(page, **DIRECTOR)
    [cookie] = [cookie for cookie in page.context.cookies() if cookie["name"] == "ruinboard"]
    assert (cookie["secure"], cookie["httpOnly"], cookie["sameSite"]) == (True, True, "Lax")
    use_the_dashboard(page, apache)
    assert page.evaluate(OPEN_STREAM, apache.address)

    page.goto(f"{apache.address}/sign-out")
    expect(page.get_by_label("Password")).to_be_visible()
    assert not page.evaluate(OPEN_STREAM, apache.address)
