#!/usr/bin/python3
"""Given the program and a folder, photograph the explorer to explorer.png and explorer-film.png there."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests/explore"))
from harness import SOURCE, Browser, Explorer, wait_for  # noqa: E402

hadal, scratch = (Path(word).resolve() for word in sys.argv[1:])


def photograph(name: str, example: str, panel: str, is_ready: str) -> None:
    explorer = Explorer(str(hadal), scratch, str(SOURCE / "docs/examples" / example), "--preset=abyss")
    browser = Browser(scratch)
    try:
        browser.resize(1280, 720)
        browser.open(explorer.address)
        browser.driver.find_element("id", f"tool-{panel}").click()
        wait_for(lambda: bool(browser.run(f"return {is_ready}")), name)
        browser.driver.save_screenshot(str(scratch / f"{name}.png"))
    finally:
        browser.driver.quit()
        explorer.stop()


photograph("explorer", "deep.toml", "looks", "!document.querySelector('.outdated')")
photograph("explorer-film", "film.toml", "film",
           "/^0:22[^%]*$/.test(document.getElementById('film-clock').textContent)")
