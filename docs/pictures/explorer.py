#!/usr/bin/python3
"""Given the program and a folder, photograph the explorer to explorer.png there."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests/explore"))
from harness import SOURCE, Browser, Explorer, wait_for  # noqa: E402

hadal, scratch = (Path(word).resolve() for word in sys.argv[1:])
explorer = Explorer(str(hadal), scratch, str(SOURCE / "docs/examples/deep.toml"), "--preset=abyss")
browser = Browser(scratch)
try:
    browser.resize(1280, 720)
    browser.open(explorer.address)
    browser.driver.find_element("id", "tool-looks").click()
    wait_for(lambda: bool(browser.run("return !document.querySelector('.outdated')")), "the thumbnails")
    browser.driver.save_screenshot(str(scratch / "explorer.png"))
finally:
    browser.driver.quit()
    explorer.stop()
