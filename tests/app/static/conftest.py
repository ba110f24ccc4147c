import pytest
from playwright.sync_api import sync_playwright

from support.browser import Dashboard, find_chromium, launch
from support.servers import Server

# Without a graphics card, a page that plays fills a core, and several starve their server and their
# test. Here each picture is followed by a rest, in proportion to what it cost.
RESTING_SCREEN = """{
    const [request, waiting] = [requestAnimationFrame, new Map()]
    let [last, due] = [0, false]
    const release = () => {
        let began
        request(() => (began = performance.now()))
        for (const [id, draw] of waiting) request((now) => waiting.delete(id) && draw(now))
        request(() => {
            const rest = Math.min(200, 6 * (performance.now() - began))
            setTimeout(() => (due = waiting.size > 0) && release(), rest)
        })
    }
    window.cancelAnimationFrame = (id) => waiting.delete(id)
    window.requestAnimationFrame = (draw) => {
        waiting.set(++last, draw)
        if (!due) release()
        due = true
        return last
    }
}"""


@pytest.fixture(scope="module")
def browser(missing):
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            missing("no Chromium or Chrome found: install one, or set CHROMIUM to its path")
        with launch(playwright) as launched:
            yield launched


@pytest.fixture(scope="session")
def server():
    with Server.panel() as running:
        yield running


@pytest.fixture
def new_page(browser):
    pages = []

    def make(resting=True, **options):
        pages.append(Dashboard(browser, **options))
        if resting:
            pages[-1].page.add_init_script(RESTING_SCREEN)
        return pages[-1]

    yield make
    for page in pages:
        page.context.close()


@pytest.fixture
def visit(new_page, server):
    """Opens pages, and afterwards insists that neither they nor the server logged an error."""
    pages, logged = [], len(server.log)

    def open_page(query="", **options):
        pages.append(new_page(**options))
        return pages[-1].open(server.url + query)

    yield open_page
    assert [error for page in pages for error in page.errors] == []
    assert "Traceback" not in server.log[logged:]
