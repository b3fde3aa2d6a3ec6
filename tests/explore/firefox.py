"""The same browser, as Firefox. It needs geckodriver on the PATH."""

import os
import shutil
import unittest
from typing import Any

from harness import ALT, CTRL, SHIFT, Browser
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.firefox.service import Service

MODIFIER_KEYS = {ALT: Keys.ALT, CTRL: Keys.CONTROL, SHIFT: Keys.SHIFT}
KEYBOARD: dict[str, Any] = {"type": "key", "id": "keys"}


class Firefox(Browser):
    def launch(self) -> Any:
        options: Any = webdriver.FirefoxOptions()
        options.binary_location = shutil.which("firefox-esr") or shutil.which("firefox") or ""
        options.add_argument("-headless")
        preferences = {"browser.download.folderList": 2, "browser.download.dir": str(self.downloads),
                       "browser.download.alwaysOpenPanel": False, "dom.events.testing.asyncClipboard": True,
                       "network.dns.disabled": True, "network.proxy.type": 0}
        for name, value in preferences.items():
            options.set_preference(name, value)
        driver = shutil.which("geckodriver")
        assert driver, "geckodriver is not on the PATH"
        service: Any = Service
        return webdriver.Firefox(service=service(driver, log_path=os.devnull), options=options)

    def command(self, name: str, /, **parameters: Any) -> Any:
        raise unittest.SkipTest(f"only Chromium has {name}")

    def run(self, script: str, *arguments: Any) -> Any:
        return self.driver.execute_script(f"return (async () => {{{script}}})()", *arguments)

    def resize(self, width: int, height: int, scale: float = 1) -> None:
        """No window is narrower than 500 pixels."""
        for _ in range(2):
            size, (inner_width, inner_height) = self.driver.get_window_size(), self.inner_size()
            self.driver.set_window_size(size["width"] + width - inner_width,
                                        size["height"] + height - inner_height)
        if scale != 1:
            raise unittest.SkipTest("Firefox's driver cannot change the size of pixels")

    def inner_size(self) -> Any:
        return self.run("return [innerWidth, innerHeight]")

    def allow_downloads(self) -> None:
        pass

    def faults(self) -> list[Any]:
        return []

    def act(self, modifiers: int, source: dict[str, Any], *actions: dict[str, Any]) -> None:
        held = [key for bit, key in MODIFIER_KEYS.items() if modifiers & bit]
        down, up = ({**KEYBOARD, "actions": [{"type": kind, "value": key} for key in held]}
                    for kind in ("keyDown", "keyUp"))
        main: dict[str, Any] = {**source, "actions": actions}
        for sent in (down, main, up):
            if sent["actions"]:
                self.driver.execute("actions", {"actions": [sent]})

    def chord(self, key: str, modifiers: int = CTRL) -> None:
        self.act(modifiers, KEYBOARD, {"type": "keyDown", "value": key}, {"type": "keyUp", "value": key})

    def mouse(self, kind: str, x: float, y: float, **more: Any) -> None:
        button = {"mousePressed": "pointerDown", "mouseReleased": "pointerUp"}.get(kind)
        self.act(more.get("modifiers", 0), {"type": "pointer", "id": "mouse"},
                 {"type": "pointerMove", "x": round(x), "y": round(y), "duration": 0},
                 *([{"type": button, "button": 0}] if button else []))

    def wheel(self, x: float, y: float, delta: float) -> None:
        self.act(0, {"type": "wheel", "id": "wheel"},
                 {"type": "scroll", "x": round(x), "y": round(y), "deltaX": 0, "deltaY": round(delta)})
