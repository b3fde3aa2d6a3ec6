"""What the tests of the page share. They run in Chromium, or with HADAL_BROWSER=firefox in that."""

import base64
import io
import os
import socket
import tempfile
from pathlib import Path

from case import ExplorerCase, load
from firefox import Firefox
from harness import Browser, wait_for
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.remote.webelement import WebElement

WIDTH, HEIGHT = 800, 400
IS_FIREFOX = os.environ.get("HADAL_BROWSER") == "firefox"

TRANSFER = """
const [type, name, content] = arguments, transfer = new DataTransfer();
if (name) transfer.items.add(new File([Uint8Array.from(atob(content), c => c.charCodeAt(0))], name));
else transfer.setData('text/plain', atob(content));
const event = new Event(type, {bubbles: true, cancelable: true});
Object.assign(event, {dataTransfer: transfer, clipboardData: transfer});
document.getElementById('picture').dispatchEvent(event);
"""

# The driver's own scrolling would leave it under the warnings.
FIND_CONTROL = """
const {edits} = await window.loadModule('state'), found = document.querySelector(arguments[0]);
found?.scrollIntoView({block: 'center'});
return edits.waiting ? null : found;
"""


class Control(WebElement):
    """A panel may be built again at any time. A user then finds the same control there, and so does this."""

    def __init__(self, find):
        self.find, found = find, find()
        super().__init__(found.parent, found.id)

    def _execute(self, command, params=None):
        try:
            return super()._execute(command, params)
        except StaleElementReferenceException:
            self._id = self.find().id
            return self._execute(command, params)


def own_port():
    """The explorers of other tests would take the usual one once it is free."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return f"--port={listener.getsockname()[1]}"


class PageCase(ExplorerCase):
    @classmethod
    def setUpClass(cls):
        cls.downloads = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.browser = (Firefox if IS_FIREFOX else Browser)(cls.downloads)
        cls.addClassCleanup(cls.browser.driver.quit)
        if not IS_FIREFOX:
            cls.browser.command("Browser.grantPermissions",
                                permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])

    def open(self, *flags, size=(WIDTH, HEIGHT, 1)):
        self.explorer = self.start(own_port(), *flags)
        self.browser.resize(*size)
        self.browser.open(self.explorer.address)

    def tearDown(self):
        self.browser.driver.get("about:blank")
        self.assertEqual(self.browser.faults(), [])

    def find(self, selector):
        return wait_for(lambda: self.browser.driver.find_elements("css selector", selector), selector)[0]

    def control(self, key):
        return Control(lambda: wait_for(lambda: self.browser.run(FIND_CONTROL, f'[data-key="{key}"]'), key))

    def value(self, key):
        return self.browser.run("return document.querySelector(arguments[0]).value", f'[data-key="{key}"]')

    def text(self, selector):
        return self.browser.run("return document.querySelector(arguments[0]).innerText", selector)

    def paste(self, text):
        return self.after(lambda: self.transfer("paste", None, text))

    def press(self, *keys):
        ActionChains(self.browser.driver).send_keys(*keys).perform()

    def type_into(self, key, text):
        self.overwrite(self.control(key), text, Keys.ENTER)

    def overwrite(self, box, *keys):
        box.send_keys(Keys.CONTROL, "a")
        self.press(*keys)

    def drag(self, start, end, modifiers=0):
        for kind, (x, y) in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
            self.browser.mouse(kind, x, y, button="left", clickCount=1, modifiers=modifiers)

    def transfer(self, kind, name, content):
        content = content if isinstance(content, bytes) else content.encode()
        self.browser.run(TRANSFER, kind, name, base64.b64encode(content).decode())

    def after(self, act):
        """The new scene that it leads to."""
        before = self.browser.scene()
        act()
        wait_for(lambda: self.browser.scene() != before, "another view")
        self.browser.settle()
        return self.browser.scene()

    def await_text(self, selector, words):
        wait_for(lambda: words in self.text(selector), f"'{words}' in {selector}")

    def canvas(self, selector="#sheets canvas"):
        address = self.browser.run("return document.querySelector(arguments[0]).toDataURL()", selector)
        return load(io.BytesIO(base64.b64decode(address.split(",")[1])))

    def screen(self):
        self.browser.run("document.body.classList.add('bare');"
                         "document.getElementById('banners').hidden = true")
        picture = load(io.BytesIO(self.browser.driver.get_screenshot_as_png()))
        self.browser.run("document.body.classList.remove('bare')")
        return picture

    def saved(self, act, pattern):
        act()
        # Firefox holds the name with an empty file until the download is whole.
        file = wait_for(lambda: [file for file in self.downloads.glob(pattern) if file.stat().st_size],
                        "the download")[0]
        return Path(file.replace(self.scratch / file.name))

    def copied_command(self):
        self.control("Copy the command").click()
        self.await_text("#notices", "copied")
        return self.browser.run("return navigator.clipboard.readText()")
