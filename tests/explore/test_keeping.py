"""The page never loses a place or a file: through restarts, reloads and other tabs."""

import base64
import io
import json
import random
import shutil
import unittest

from case import load
from harness import SOURCE, wait_for
from page_case import PageCase, own_port
from PIL import Image
from selenium.webdriver import Keys

SIZE = (760, 420, 1)
ENDLESS = "re=0&im=1&zoom=1e400000"


def picture_trap(side):
    file = io.BytesIO()
    Image.frombytes("RGB", (side, side), random.Random(1).randbytes(3 * side * side)).save(file, "png")
    return f"image,file=base64:{base64.b64encode(file.getvalue()).decode()}"


class Keeping(PageCase):
    def open_tab(self, address):
        """Gives the tab that was left."""
        earlier = self.browser.driver.current_window_handle
        self.browser.driver.switch_to.new_window("tab")
        self.browser.resize(*SIZE)
        self.browser.open(address)
        return earlier

    def close_tab(self, earlier):
        self.browser.driver.close()
        self.browser.driver.switch_to.window(earlier)

    def restart(self):
        """Its new address is opened in another tab, which is closed again."""
        self.stop(self.explorer)
        self.explorer = self.start(f"--port={self.explorer.port}")
        self.close_tab(self.open_tab(self.explorer.address))
        self.await_running()

    def await_running(self):
        wait_for(lambda: self.browser.driver.current_url.startswith(self.explorer.address), "the new run")
        self.find("#picture")
        self.browser.settle()
        return self.browser.scene()

    def test_back_and_bookmarks_outlast_a_restart(self):
        self.open("--samples=1", size=SIZE)
        scenes = [self.browser.scene()] + [self.after(lambda: self.press(key)) for key in ("+", "e")]
        bookmark = self.browser.driver.current_url
        self.restart()
        self.assertEqual(self.browser.scene(), scenes[2])
        for scene in scenes[1::-1]:
            self.browser.driver.back()
            self.assertEqual(self.await_running(), scene)
        self.browser.driver.forward()
        self.assertEqual(self.await_running(), scenes[1])
        self.restart()
        self.browser.driver.get(bookmark)
        self.assertEqual(self.await_running(), scenes[2])

        # An address that this browser never had needs a click.
        self.browser.driver.get(f"http://127.0.0.1:{self.explorer.port}/{'0' * 32}/#zoom=5")
        self.assertEqual(self.find("#onward").get_attribute("href"), f"{self.explorer.address}#zoom=5")
        self.assertIn("0" * 32, self.browser.driver.current_url)

    def test_a_view_too_long_for_an_address_outlasts_one_too(self):
        self.open("--samples=1", size=SIZE)
        text = f'zoom = 1.5\nsamples = 1\niterations = 30\ntrap = ["{picture_trap(640)}"]\n'
        scene = self.after(lambda: self.transfer("drop", "large.toml", text))
        self.assertEqual((scene["zoom"], scene["trap"][0][:7]), ("1.5", "stored:"))
        before = self.canvas()
        self.restart()
        self.assert_alike(self.canvas(), before)

        # As Safari does, once its addresses come to too much.
        self.browser.run("""const push = history.pushState.bind(history);
            history.pushState = (a, b, address) => {
                if (address.length > 9999) throw Error();
                push(a, b, address);
            }""")
        text = f'zoom = 2\nsamples = 1\niterations = 30\ntrap = ["{picture_trap(90)}"]\n'
        scene = self.after(lambda: self.transfer("drop", "small.toml", text))
        self.assertEqual(scene["trap"][0][:7], "stored:")
        for script in (SOURCE / "src/explore/page").glob("*.js"):
            self.assertNotRegex(script.read_text(), r"\(\?<[=!]", "Safari before 16.4 has no lookbehind")

    def test_a_julia_set_is_left_for_the_view_that_led_to_it(self):
        self.open("--samples=1", "--re=-0.7", "--im=0.3", "--zoom=9", "--rotate=30", "--stretch=2",
                  "--iterations=300", size=SIZE)
        first = self.browser.scene()
        self.press("j")
        addresses = []
        for x in (200, 300):
            self.browser.mouse("mouseMoved", x, 250)
            self.assertIn("julia-re", self.after(lambda: self.press(Keys.ENTER)))
            self.after(lambda: self.press("+"))
            addresses.append(self.browser.driver.current_url)
            self.assertEqual(self.after(lambda: self.press("j")), first)
            self.assertNotEqual(self.after(lambda: self.press("-")), first)
            first, earlier = self.browser.scene(), first
        self.browser.open(addresses[1])
        self.assertEqual(self.after(self.find("#leave-julia").click), earlier)

    def test_tabs_are_independent_and_files_stay_until_dismissed(self):
        self.open("--samples=1", size=SIZE)
        self.browser.command("Browser.setDownloadBehavior", behavior="deny")
        self.press("6")
        self.control("Scene").click()
        self.control("Save the scene").click()
        self.await_text("#jobs", "is ready")
        first = self.open_tab(f"{self.explorer.address}#re=0&im=1&zoom=1e400&samples=1")
        self.browser.mouse("mouseMoved", 100, 100)
        self.await_text("#count", "1,0")
        self.press("2")
        self.find('[data-key="ink"] canvas:not(.outdated)')
        self.assertEqual(self.text("#jobs"), "")
        second = self.browser.driver.current_window_handle
        self.browser.driver.switch_to.window(first)
        self.browser.mouse("mouseMoved", 200, 20)
        wait_for(lambda: self.text("#count") == "4", "its own count")
        self.browser.driver.refresh()
        self.await_text("#jobs", "hadal-1.toml is ready")
        self.after(lambda: self.press("+"))
        self.assertEqual(self.text("#jobs"), "Saved files")
        self.find("#jobs summary").click()
        self.browser.allow_downloads()
        self.assertIn("abyss", self.saved(self.control("Download").click, "*.toml").read_text())
        self.find('#jobs [data-key="Dismiss"]').click()
        wait_for(lambda: not list(self.scratch.glob("hadal-explore-*/*/hadal.toml")), "the file to go")
        self.browser.driver.switch_to.window(second)
        self.close_tab(first)

    def test_what_is_cut_short_is_said(self):
        self.open("--samples=1", size=SIZE)
        self.browser.run("""const transfer = {getData: () => '', files: [new File([], 'maps')],
                items: [{webkitGetAsEntry: () => ({isDirectory: true, name: 'maps'})}]};
            dispatchEvent(Object.assign(new Event('drop'), {dataTransfer: transfer}))""")
        self.await_text("#notices", "“maps” is a folder")
        self.browser.run(f"location.hash = '{ENDLESS}'")
        self.await_text("#zoom", "1e400000")
        self.press("m")
        wait_for(lambda: list(self.scratch.glob("hadal-explore-*/1")), "the search")
        self.browser.driver.refresh()
        self.await_text("#notices", "“Finding the minibrot” was cancelled")
        wait_for(lambda: not list(self.scratch.glob("hadal-explore-*/1")), "the search to end")
        self.press("6")
        self.control("Save the picture").click()
        self.await_text("#jobs", "Making")
        self.stop(self.explorer)
        self.await_text("#jobs", "was not finished, because the explorer has stopped")

    def test_places_are_kept_with_thumbnails_and_outlast_the_server(self):
        folder = self.scratch / "data/hadal/places"
        shutil.copytree(SOURCE / "tests/samples/format-3-places", folder)
        self.open("--samples=1", "--re=0", "--im=1", "--zoom=1e20", size=SIZE)
        picture = self.canvas()
        self.press("9")
        self.type_into("title", "A <b>twig</b>")
        self.await_text("#panel", "A <b>twig</b>")
        newest = max(folder.glob("*.toml"))
        self.assert_alike(self.render({}, str(newest), "--size=760x420"), picture)
        self.assert_alike(load(newest.with_suffix(".jpg")),
                          picture.resize((240, 150), box=(44, 0, 716, 420)), 8)
        self.after(self.control("place 1798800000000").click)
        self.assertEqual(json.dumps(self.browser.scene(), sort_keys=True),
                         '{"im": "0.1", "preset": "ink", "re": "-0.75", "zoom": "40"}')
        self.stop(self.explorer)
        self.explorer = self.start(own_port())
        self.browser.open(self.explorer.address)
        self.press("9")
        titles = self.browser.run("return Array.from(document.querySelectorAll('.kept'), e => e.innerText)")
        for title in titles:
            self.control(f"Remove {title.strip()}").click()
            self.control(f"Put back “{title.strip()}”")
        for title in reversed(titles):
            self.control(f"Put back “{title.strip()}”").click()
        wait_for(lambda: len(self.browser.driver.find_elements("css selector", ".kept")) == 2, "both")
        self.after(self.control(f"place {max(folder.glob('*.toml')).stem}").click)
        self.assert_alike(self.canvas(), picture)
        wait_for(lambda: not self.browser.driver.find_elements("css selector", "#panel .outdated"),
                 "the gallery")
        self.assertEqual(self.after(self.control("place Frost").click)["preset"], "ink")


if __name__ == "__main__":
    unittest.main()
