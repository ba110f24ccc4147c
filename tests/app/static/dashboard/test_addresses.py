"""Ways of coming to the page, and of failing to."""

from urllib.parse import urlparse

import pytest

NEWER_THAN_SAFARI_16 = """
    delete Element.prototype.checkVisibility
    delete Object.groupBy
    delete Promise.withResolvers
    delete URL.canParse
    delete window.requestIdleCallback
    delete window.Iterator
"""


@pytest.mark.slow
def test_a_trailing_slash_and_the_root_keep_the_query(new_page, server):
    for address in f"{server.url}/", f"{server.url}//", f"{server.root}/":
        assert new_page().open(f"{address}?j0=3&t=5").read("f.settings.j0") == 3


@pytest.mark.slow
def test_back_from_another_link_returns_the_run(visit, server):
    app = visit("?seed=4&t=50")
    app.type("j0", 9)
    app.open(f"{server.url}?seed=5&t=70")
    app.page.go_back()
    assert app.ready().read("[f.time, f.settings.seed, f.settings.j0]") == [50, 4, 9]
    app.page.go_forward()
    assert app.ready().read("[f.time, f.settings.seed]") == [70, 5]


def test_refused_websockets_are_named_and_the_page_is_not_reloaded(new_page, server):
    app, attempts = new_page(), []
    app.page.route_web_socket("**/stream*", lambda socket: attempts.append(socket.close()))
    app.page.goto(server.url)
    app.notice("WebSocket")
    while len(attempts) < 3:
        app.click("Try again")
    assert [urlparse(url).path for url in app.requests].count("/app") == 1


def test_a_sandboxed_frame_says_so(new_page, server):
    app = new_page()
    app.page.goto(f"{server.root}/no-such-page")
    app.page.set_content(f'<iframe sandbox="allow-scripts" src="{server.url}"></iframe>')
    app.page.frame_locator("iframe").locator("#notices", has_text="sandboxed frame").wait_for()


def test_saving_needs_nothing_that_older_browsers_lack(new_page, server):
    app = new_page()
    app.page.add_init_script(NEWER_THAN_SAFARI_16)
    app.open(f"{server.url}?t=200")
    assert app.download("Agreement").read_bytes().startswith(b"\x89PNG")
    assert app.errors == []
