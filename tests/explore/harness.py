"""A real explorer on loopback, and a real headless browser on it. The benchmarks use these too."""

import http.client
import json
import os
import shutil
import signal
import struct
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import parse_qs, urlsplit

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

SOURCE = Path(__file__).resolve().parents[2]
NOTE, TILE = 1, 2
ALT, CTRL, SHIFT = 1, 2, 8
PATIENCE = int(os.environ.get("HADAL_TEST_PATIENCE", "90"))
T = TypeVar("T")


def wait_for(condition: Callable[[], T], what: str) -> T:
    end = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return result


def messages(response: http.client.HTTPResponse) -> Iterator[tuple[int, bytes]]:
    while len(head := response.read(5)) == 5:
        length, kind = struct.unpack("<IB", head)
        yield kind, response.read(length)


class Explorer:
    STOP = signal.SIGTERM

    def __init__(self, hadal: str, scratch: Path, *flags: str, **environment: str) -> None:
        self.log = scratch / "explorer.log"
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [hadal, "explore", "--open=false", *flags],
                cwd=scratch,
                env={**os.environ, "TMPDIR": str(scratch), "XDG_DATA_HOME": str(scratch / "data"),
                     "HADAL_CACHE": "off", **environment},
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        assert self.process.stdout
        self.address = self.process.stdout.readline().strip()
        self.process.stdout.close()
        assert self.address, self.log.read_text()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def stop(self) -> int:
        self.process.send_signal(self.STOP)
        return self.process.wait(PATIENCE)

    def children(self) -> list[int]:
        found = []
        for status in Path("/proc").glob("[0-9]*/status"):
            try:
                if f"\nPPid:\t{self.process.pid}\n" in status.read_text():
                    found.append(int(status.parent.name))
            except OSError:
                continue
        return found

    def send(self, method: str, path: str, body: Any = None, **headers: str) -> http.client.HTTPResponse:
        """A path that is not absolute follows the token."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        whole_path = path if path.startswith("/") else self.root + path
        connection.request(method, whole_path, content, {"Connection": "close", **named})
        return connection.getresponse()


def working(*names: str) -> str:
    """Ubuntu's may be a stub that only says to install a snap."""
    for name in names:
        path = shutil.which(name)
        if path and subprocess.run([path, "--version"], capture_output=True).returncode == 0:
            return path
    raise FileNotFoundError(f"no {' or '.join(names)} on the PATH works")


def find_browser() -> tuple[str, str]:
    """With its driver. The first is Chromium without the windows, which would take a third of the time."""
    return working("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"), working(
        "chromedriver")


class Browser:
    """Headless Chromium."""

    def __init__(self, downloads: Path) -> None:
        self.downloads = downloads
        self.driver: Any = self.launch()
        self.driver.set_script_timeout(PATIENCE)

    def launch(self) -> Any:
        options: Any = webdriver.ChromeOptions()
        options.binary_location, driver = find_browser()
        for flag in ("headless=new", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                     "disable-background-networking", "disable-component-update", "disable-dev-shm-usage",
                     "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"):
            options.add_argument(f"--{flag}")
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        return webdriver.Chrome(service=Service(driver), options=options)

    def command(self, name: str, /, **parameters: Any) -> Any:
        return self.driver.execute_cdp_cmd(name, parameters)

    def run(self, script: str, *arguments: Any) -> Any:
        return self.driver.execute_script(script, *arguments)

    def resize(self, width: int, height: int, scale: float = 1) -> None:
        self.command("Emulation.setDeviceMetricsOverride",
                     width=width, height=height, deviceScaleFactor=scale, mobile=False)

    def allow_downloads(self) -> None:
        """Closing any tab resets this."""
        self.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))

    def faults(self) -> list[Any]:
        return [entry for entry in self.driver.get_log("browser") if entry["source"] != "network"]

    def open(self, address: str) -> None:
        self.allow_downloads()
        if self.driver.current_url != "about:blank":
            self.driver.get("about:blank")
        self.driver.get(address)
        self.settle()

    def chord(self, key: str, modifiers: int = CTRL) -> None:
        self.command("Input.dispatchKeyEvent", type="keyDown", key=key, modifiers=modifiers)

    def settle(self) -> None:
        """Wait until the picture is finished, and the address has caught up."""
        self.run("""
            const pause = () => new Promise(resolve => setTimeout(resolve, 25));
            while (!window.loadModule) await pause();
            const {isAddressBehind} = await window.loadModule('address');
            const {isPanelBehind} = await window.loadModule('panels');
            const picture = document.getElementById('picture');
            while (picture.dataset.reached !== 'done' || isAddressBehind() || isPanelBehind())
                await pause();""")

    def mouse(self, kind: str, x: float, y: float, **more: Any) -> None:
        self.command("Input.dispatchMouseEvent", type=kind, x=x, y=y, **more)

    def wheel(self, x: float, y: float, delta: float) -> None:
        self.mouse("mouseWheel", x, y, deltaX=0, deltaY=delta)

    def scene(self) -> dict[str, Any]:
        """What the address holds."""
        pairs = parse_qs(urlsplit(self.run("return location.href")).fragment)
        lists = ("layer", "trap", "formula", "param", "vary", "caption", "morph")
        return {name: texts if name in lists else texts[0]
                for name, texts in pairs.items() if name != "format"}
