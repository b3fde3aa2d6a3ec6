"""The page's ways to new places: searches, marks, morphs, glides and pasted text."""

import unittest
from fractions import Fraction

from case import difference
from harness import wait_for
from page_case import PageCase
from PIL import ImageOps, ImageStat
from selenium.webdriver import ActionChains, Keys

SIZE = (900, 400, 1)
ISLAND = ("--re=-1.76877880004456962773548", "--im=-0.001738909938989268071749", "--zoom=5.5e6")


class Finding(PageCase):
    def click(self, x, y):
        return self.after(lambda: self.drag((x, y), (x, y)))

    def zoom(self):
        return Fraction(self.browser.run("return (await window.loadModule('state')).presentScene().zoom"))

    def test_minibrots_are_marked_and_found_where_there_are_mostly_bulbs(self):
        self.open("--samples=1", size=SIZE)
        self.press("w")
        self.await_text("#marks", "3 40")
        mark = self.find("#marks button").rect
        self.assertAlmostEqual(mark["x"] + mark["width"] / 2, 450 + 100 * (0.5 - 1.7549), delta=1)
        self.assertRegex(self.after(self.find("#marks button").click)["re"], "^-1.7548776")
        self.await_text("#marks", "9 ")
        self.press("w")
        self.assertFalse(self.find("#marks").is_displayed())
        self.after(lambda: self.press(Keys.HOME))
        self.browser.mouse("mouseMoved", 450, 200)
        self.assertGreater(Fraction(self.after(lambda: self.press("m"))["zoom"]), 30)
        found = self.paste("hadal locate --re -1.75 --zoom 50 --preset ink --samples 1 -o found.toml")
        self.assertEqual((found["re"][:10], found["preset"]), ("-1.7548776", "ink"))
        self.assertEqual(self.paste("Real: 0\nImaginary: 1i\nMagnification: 2^20")["zoom"], "1048576")
        self.assertEqual(self.paste("https://mandelbrot.site/?re=0&im=1&z=3")["zoom"], "2.56")

    def test_morphs_are_previewed_undone_and_found(self):
        self.open(*ISLAND, "--samples=1", "--preset=ink", size=SIZE)
        start = self.browser.scene()
        self.press("8")
        self.click(450 - 163, 200)
        two = self.click(450 - 176, 200)
        self.assertEqual(len(self.click(450, 200)["morph"]), 3)
        self.assertEqual(self.after(self.control("Take one back").click), two)
        self.assertEqual({**two, "morph": None}, {**start, "morph": None})
        self.assertIn("zoom=1.2", self.after(lambda: self.browser.wheel(100, 100, -140))["morph"][1])
        self.after(lambda: self.type_into("morph rotate", "30"))
        preview = self.canvas()
        found = self.after(self.control("Go to the true place").click)
        self.assertRegex(self.text("#notices"), r"matches the preview at (9\d|100)%")
        self.assertGreater(Fraction(found["zoom"]), 1e14)
        self.assertNotIn("morph", found)
        inked = [picture.convert("L").reduce(4) for picture in (preview, self.canvas())]
        self.assertLess(difference(*inked), difference(inked[0], ImageOps.mirror(inked[1])) / 2)
        self.assertEqual(len(self.after(self.find("#undo").click)["morph"]), 2)
        self.assertNotIn("morph", self.after(lambda: self.press(Keys.HOME)))

    def test_a_glide_follows_the_cursor_or_the_detail(self):
        self.open("--samples=1", size=(500, 320, 1))
        first = self.browser.scene()
        self.browser.mouse("mousePressed", 290, 80, button="left", clickCount=1)
        wait_for(lambda: self.zoom() > 2, "the glide")
        self.browser.mouse("mouseReleased", 290, 80, button="left")
        self.browser.settle()
        scene = self.browser.scene()
        self.assertAlmostEqual(float(scene["im"]) + 1 / float(scene["zoom"]), 1, delta=1e-5)
        ActionChains(self.browser.driver).key_down("g").perform()
        wait_for(lambda: self.zoom() > 2 * Fraction(scene["zoom"]), "the glide")
        ActionChains(self.browser.driver).key_up("g").perform()
        self.browser.settle()
        self.assertEqual(self.after(self.find("#undo").click), scene)
        self.assertEqual(self.after(self.find("#undo").click), first)

        # The middle of this view is deep in the black.
        self.press("a")
        wait_for(lambda: self.zoom() > 60, "the glide")
        self.press("a")
        self.browser.settle()
        self.assertGreater(min(ImageStat.Stat(self.canvas()).stddev), 20)

    def test_a_narrow_window_fits_what_it_shows(self):
        self.open("--samples=1", size=(390, 700, 1))
        if self.canvas().width > 390:
            self.skipTest("the browser has no window so narrow")

        def assert_fits():
            picture = self.canvas()
            for edge in (0, 389):
                self.assertNotIn((0, 0, 0), picture.crop((edge, 0, edge + 1, 700)).getdata())
            self.assertGreater(4 / self.zoom() * 390 / 700, 3.2)

        assert_fits()
        self.find("#tool-find").click()
        self.control("Go to one").click()
        self.assertEqual(self.text("#prompt"), "Touch where to look")
        self.assertGreater(self.find("#prompt").rect["y"], 500)
        self.assertLess(Fraction(self.click(195 - 106, 350)["zoom"]), 22)
        self.after(lambda: self.press(Keys.HOME))
        assert_fits()
        self.find("#tool-julia").click()
        self.assertNotIn("Enter", self.text("#julia"))
        self.assertLess(Fraction(self.after(self.find("#julia").click)["zoom"]), 0.7)


if __name__ == "__main__":
    unittest.main()
