"""Firefox as it is shipped, through Mozilla's Marionette, with the few calls of Playwright's page that the tests use.

Playwright can drive only a build of its own, which it has to download.
"""

import socket
import subprocess
import time
import warnings
from contextlib import contextmanager

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    from marionette_driver.keys import Keys
    from marionette_driver.marionette import Marionette

_KEYS = {"Enter": Keys.ENTER, "Escape": Keys.ESCAPE, "ArrowDown": Keys.ARROW_DOWN, "ArrowRight": Keys.ARROW_RIGHT}
_PREFERENCES = """
user_pref("marionette.port", {port});
user_pref("network.proxy.type", 1);
user_pref("network.dns.disabled", true);
"""


def wait_until(is_so, what):
    deadline = time.monotonic() + 90
    while not is_so():
        assert time.monotonic() < deadline, what
        time.sleep(0.05)


def _is_listening(port):
    """Marionette's own wait leaves a socket open at each try."""
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def firefox(program, profile):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    (profile / "user.js").write_text(_PREFERENCES.format(port=port))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            client = Marionette("127.0.0.1", port)
            wait_until(lambda: _is_listening(port), "Firefox to start")
            client.start_session()
            client.set_window_rect(width=1366, height=1000)
            yield FirefoxPage(client)
            client.delete_session()
        finally:
            process.terminate()


class FirefoxPage:
    def __init__(self, client):
        self._client = client
        self.reload, self.go_back = client.refresh, client.go_back

    def goto(self, address):
        self._client.navigate("about:blank")
        self._client.navigate(address)

    def evaluate(self, expression):
        return self._client.execute_script("return window.eval(arguments[0])", [expression], sandbox=None)

    def wait_for_function(self, expression):
        wait_until(lambda: self.evaluate(expression), expression)

    def _element(self, selector):
        return self._client.find_element("css selector", selector)

    def inner_text(self, selector):
        return self._element(selector).get_property("innerText")

    def text_content(self, selector):
        return self._element(selector).get_property("textContent")

    def input_value(self, selector):
        return self._element(selector).get_property("value")

    def click(self, selector, force=False):
        element = self._element(selector)
        if force:  # at its middle, whatever lies over it
            self._client.actions.sequence("pointer", "mouse").pointer_move(0, 0, origin=element).click().perform()
        else:
            element.click()

    def select_option(self, selector, value):
        self.click(f'{selector} option[value="{value}"]')

    def fill(self, selector, text):
        self.evaluate(f"document.querySelector({selector!r}).focus(); document.activeElement.select()")
        self._element(selector).send_keys(text)

    def press(self, selector, key):
        self._element(selector).send_keys(_KEYS[key])
