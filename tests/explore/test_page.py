"""The explorer's page: moving, styling and saving."""

import io
import json
import os
import subprocess
import unittest
from fractions import Fraction
from pathlib import Path

from case import HADAL, difference, load, tune
from harness import CTRL, SHIFT, wait_for
from page_case import HEIGHT, WIDTH, PageCase
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

KFR = """Re: -1.75981713080484781361082501056179823824\r
Im: -0.01259331079974986538374663184326485845\r
Zoom: 1E14\r
Iterations: 4000\r
Colors: 255,255,255,128,0,64,160,0,0,192,128,0,64,128,0,0,255,255,\r
"""


def point_at(scene, x, y):
    """Exactly, for a view that is neither turned nor stretched."""
    pixel = 4 / (Fraction(scene["zoom"]) * HEIGHT)
    return (Fraction(scene["re"]) + (x - WIDTH // 2) * pixel,
            Fraction(scene["im"]) + (HEIGHT // 2 - y) * pixel)


class Page(PageCase):
    def assert_stays(self, scene, point, x, y):
        for now, wanted in zip(point_at(scene, x, y), point):
            self.assertLess(abs(now - wanted) * Fraction(scene["zoom"]) * HEIGHT / 4, 1e-3)

    def test_wheel_to_a_minibrot_restyle_go_back_drop_and_save(self):
        self.open()
        whole = self.browser.scene()
        self.assertEqual(point_at(whole, 450, 100), (0, 1))
        for _ in range(45):
            self.browser.wheel(450, 100, -330)
        wait_for(lambda: Fraction(self.browser.scene()["zoom"]) > 1e31, "the zoom")
        self.browser.settle()
        deep = self.browser.scene()
        self.assert_stays(deep, (0, 1), 450, 100)
        self.assert_alike(self.screen(), self.render(deep, f"--size={WIDTH}x{HEIGHT}"), 0.5)

        self.browser.mouse("mouseMoved", 450, 100)
        minibrot = self.after(lambda: self.press("m"))
        self.assertGreater(Fraction(minibrot["zoom"]), 1e60)
        self.await_text("#notices", "Minibrot of period")
        self.browser.mouse("mouseMoved", WIDTH / 2, HEIGHT / 2)
        self.await_text("#count", "inside")
        plain = self.canvas()

        self.find("#tool-looks").click()
        self.find('[data-key="ink"] canvas:not(.outdated)')
        self.assertGreater(difference(self.canvas('[data-key="ink"] canvas'),
                                      self.canvas('[data-key="abyss"] canvas')), 20)
        self.assertEqual(self.after(self.control("ink").click), {**minibrot, "preset": "ink"})
        self.find("#tool-looks").click()
        self.assertGreater(difference(self.canvas(), plain), 20)
        self.assertEqual(self.after(self.browser.driver.back), minibrot)
        self.assert_alike(self.canvas(), plain, 0.5)
        self.assertEqual(self.after(self.browser.driver.back), deep)
        self.assertEqual(self.after(self.browser.driver.forward), minibrot)

        dropped = self.after(lambda: self.transfer("drop", "place.kfr", KFR))
        self.browser.driver.refresh()
        self.browser.settle()
        self.assertEqual(self.browser.scene(), dropped)
        (self.scratch / "place.kfr").write_text(KFR)
        wanted = self.render({}, "place.kfr", f"--size={WIDTH}x{HEIGHT}")
        self.assert_alike(self.screen(), wanted)
        self.find("#tool-save").click()
        Select(self.control("Size")).select_by_value("1x")
        self.await_text(".estimate", "would take")
        saved = self.saved(self.control("Save the picture").click, "*.png")
        self.assert_alike(load(saved), wanted)
        command = self.copied_command()
        subprocess.run(command, shell=True, check=True, cwd=self.scratch, capture_output=True,
                       env={**os.environ, "PATH": f"{Path(HADAL).parent}:{os.environ['PATH']}"})
        self.assert_alike(load(self.scratch / "hadal.png"), wanted)
        self.after(lambda: self.press(Keys.HOME))
        self.assertEqual(self.after(lambda: self.transfer("paste", None, command)), dropped)

        self.after(lambda: self.press(Keys.HOME))
        self.after(lambda: self.transfer("paste", "picture.png", saved.read_bytes()))
        self.assert_alike(self.canvas(), wanted)

    def test_the_picture_follows_the_hand_in_a_mirrored_turned_and_stretched_view(self):
        self.open("--re=0", "--im=1", "--zoom=1e400", "--reflect", "--rotate=25", "--stretch=1.6",
                  "--stretch-angle=70", "--samples=1", "--layer=smooth,period=9")
        before, box = self.canvas(), (250, 100, 450, 300)
        self.after(lambda: self.drag((300, 200), (340, 170)))
        self.assert_alike(self.canvas().crop((290, 70, 490, 270)), before.crop(box), 1)
        before, box = self.canvas(), (300, 100, 500, 300)
        self.after(lambda: self.drag((500, 200), (400, 300), CTRL))
        self.assert_alike(self.canvas().crop(box), before.crop(box).rotate(-90), 1)
        before = self.canvas()
        scene = self.after(lambda: self.drag((300, 100), (500, 200), SHIFT))
        self.assertEqual(scene["zoom"], "4e400")
        self.assert_alike(self.canvas().reduce(4), before.crop((300, 100, 500, 200)), 6)

    def test_the_old_picture_moves_at_once_even_with_no_server(self):
        self.open("--re=-0.75", "--im=0.1", "--zoom=9", "--rotate=40", "--reflect")
        self.stop(self.explorer)
        self.browser.wheel(200, 300, -140)
        self.await_text("#banners", "has stopped")
        wait_for(lambda: self.browser.scene()["zoom"] == "18", "the address")
        scene = self.browser.scene()
        self.assert_alike(self.screen().reduce(4),
                          self.render(scene, f"--size={WIDTH}x{HEIGHT}").reduce(4), 4)

    def test_fingers_keys_and_the_screens_own_pixels_in_a_narrow_window(self):
        self.open("--zoom=1", size=(320, 480, 2))
        self.assert_alike(self.screen(), self.render({}, "--size=640x960"))

        def pinch():
            for kind, reach in (("touchStart", 20), ("touchMove", 50), ("touchMove", 80)):
                points = [{"x": 160 + side * reach, "y": 120, "id": side + 1} for side in (-1, 1)]
                self.browser.command("Input.dispatchTouchEvent", type=kind, touchPoints=points)
            self.browser.command("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

        self.assertEqual(self.after(pinch), {"re": "-0.5", "im": "0.75", "zoom": "4"})
        self.assertEqual(self.after(lambda: self.press(Keys.ARROW_RIGHT, "+", "e")),
                         {"re": "-0.375", "im": "0.75", "zoom": "8", "rotate": "5"})
        for key in "12345689?":
            self.press(key)
            self.assertTrue(self.browser.run("""
                const box = document.getElementById('panel').getBoundingClientRect();
                const body = document.getElementById('panel-body');
                return box.height > 100 && box.left >= 0 && box.right <= innerWidth && box.top > 100 &&
                    body.scrollWidth <= body.clientWidth && document.activeElement.id === 'panel'"""), key)

    def test_julia_sets_dives_and_skew(self):
        self.open("--samples=1")
        self.press("j")
        self.browser.mouse("mouseMoved", 438, 125)
        wanted = self.render({"julia-re": "-0.12", "julia-im": "0.75", "zoom": "1.3", "size": "216x162"})
        wait_for(lambda: self.canvas("#julia canvas").size == wanted.size
                 and difference(self.canvas("#julia canvas"), wanted) < 2, "the Julia set")
        scene = self.after(lambda: self.press(Keys.ENTER))
        self.assertEqual((scene["julia-re"], scene["julia-im"]), ("-0.12", "0.75"))
        self.assertEqual(self.after(self.find("#leave-julia").click),
                         {"re": "-0.5", "im": "0", "zoom": "1", "samples": "1"})
        self.find("#tool-find").click()
        self.browser.mouse("mouseMoved", WIDTH - 30, 30)
        self.assertEqual(self.after(lambda: self.press(Keys.ESCAPE, Keys.ARROW_DOWN, Keys.ENTER))["julia-im"],
                         "-0.5")
        self.after(lambda: self.press("j", "1"))
        Select(self.control("depth")).select_by_value("30")
        self.assertEqual(self.after(self.control("Surprise me").click)["zoom"], "1e30")

        address = f"{self.explorer.address}#re=0&im=1&zoom=1e20&stretch=3"
        self.after(lambda: self.transfer("paste", None, address))
        self.assertEqual(self.after(self.control("Undo the skew").click)["stretch"], "1")
        self.control("Half way").click()
        self.assertTrue(1e25 < Fraction(self.after(lambda: self.press(Keys.ENTER))["zoom"]) < 1e35)

    def test_a_search_and_a_file_can_be_cancelled(self):
        self.open("--samples=1")
        self.browser.run("location.hash = 're=0&im=1&zoom=1e200000'")
        self.await_text("#zoom", "1e200000")
        self.press("m")
        self.find("#jobs .search button").click()
        self.find("#tool-save").click()
        self.control("Save the picture").click()
        self.await_text("#jobs", "Reference")
        self.find("#jobs button").click()
        wait_for(lambda: not self.browser.run("return document.getElementById('jobs').children.length"),
                 "the end")
        self.assertEqual(list(self.scratch.glob("hadal-explore-*/[0-9]*")), [])
        self.assertEqual(self.browser.scene()["zoom"], "1e200000")

    def test_stops_are_dragged_added_and_made_into_edges(self):
        self.open("--layer=smooth,period=9", "--palette=f00-0f0-00f-fff", "--iterations=99", "--samples=1",
                  size=(760, 600, 1))
        self.find("#tool-colour").click()
        bar, handle = self.control("palette bar").rect, self.control("palette stop 1").rect

        def palette_after(act):
            return self.after(act)["palette"]

        def along(share):
            return bar["x"] + share * bar["width"]

        # The palette repeats, so its four colours lie a quarter apart.
        self.assertAlmostEqual(handle["x"] + handle["width"] / 2, along(0.25), delta=1)
        y = handle["y"] + 9
        # Firefox's driver presses only whole pixels.
        self.assertRegex(palette_after(lambda: self.drag((along(0.25), y), (along(0.6), y))),
                         "^ff0000@0-0000ff@0.5-00ff00@0.(599|6|601)-ffffff@0.75$")
        self.type_into("palette Place", "0.6")
        self.browser.settle()
        self.assertEqual(palette_after(lambda: self.control("palette stop 2").send_keys(Keys.LEFT)),
                         "ff0000@0-0000ff@0.5-00ff00@0.59-ffffff@0.75")
        self.after(self.control("Hard edge").click)
        self.after(lambda: self.type_into("palette Opacity", "0.2"))
        self.assertEqual(palette_after(lambda: Select(self.control("palette mix")).select_by_value("srgb")),
                         "srgb:ff0000@0-0000ff@0.5-00ff00@0.59-ffffff33@0.59-ffffff@0.75")
        scene = self.after(lambda: self.drag(*[(along(0.2), bar["y"] + 9)] * 2))
        self.assertRegex(scene["palette"], "^srgb:ff0000@0-9.006.@0.(19|2)")
        self.assert_alike(self.canvas(), self.render(scene, "--size=760x600"), 0.5)
        edge = self.control("palette stop 3")
        self.after(lambda: edge.send_keys(Keys.RIGHT))
        self.assertEqual(self.after(lambda: edge.send_keys(Keys.LEFT)), scene)
        self.assertNotIn("00ff00", palette_after(lambda: edge.send_keys(Keys.DELETE)))
        self.assertNotIn("@", palette_after(self.control("Space evenly").click))
        self.assertEqual(palette_after(self.control("palette gray").click), "srgb:gray")

        self.find("#tool-layers").click()
        self.control("layers 0").click()
        self.control("layers 0 palette").click()
        mixes = Select(self.control("layers 0 palette mix"))
        scene = self.after(lambda: mixes.select_by_value("light"))
        self.assertEqual(scene["layer"], ["smooth,period=9,mix=light"])
        self.after(self.control("layers 0 palette ember").click)
        self.assertEqual(self.after(self.control("layers 0 palette default").click), scene)
        self.assertEqual(len(self.browser.driver.find_elements("css selector", ".handle")), 2)

    def test_palettes_layers_traps_and_formulas_are_edited(self):
        self.open("--preset=stars", "--samples=1", "--re=0", "--im=1", "--zoom=1e9", size=(760, 500, 1))
        self.find("#tool-colour").click()
        self.after(self.control("palette gray").click)
        self.assertEqual(self.after(self.control("Add a colour after it").click)["palette"],
                         "000000-636363-ffffff")
        self.assertEqual(self.after(self.control("Move the colour left").click)["palette"],
                         "636363-000000-ffffff")
        scene = self.after(lambda: self.transfer("drop", "two.map", "255 0 0\n0 0 255\n"))
        self.assertEqual(scene["palette"], "ff0000-0000ff")
        strip = io.BytesIO()
        Image.frombytes("RGB", (4, 1), bytes(range(0, 240, 20))).save(strip, "png")
        scene = self.after(lambda: self.transfer("drop", "strip.png", strip.getvalue()))
        self.assertEqual(scene["palette"], "001428-3c5064-788ca0-b4c8dc")
        bare = self.after(lambda: self.transfer("drop", "bare.toml", "re=0\nim=1\nzoom=1e8\nsamples=1"))
        self.assertEqual(bare, {**scene, "zoom": "1e8"})

        self.find("#tool-layers").click()
        before = self.canvas()
        scene = self.after(self.control("Move trap 1 up").click)
        self.assertEqual([trap.split(",")[0] for trap in scene["trap"]], ["cross", "star"])
        self.assert_alike(self.canvas(), before, 0.05)
        self.after(self.control("Remove trap 0").click)
        scene = self.after(self.control("Remove trap 0").click)
        self.assertEqual(("trap" in scene, len(scene["layer"])), (False, 7))
        self.control("Add a trap").click()
        scene = self.after(self.control("add traps circle").click)
        self.assertEqual((scene["trap"], scene["layer"][-1][:5]), (["circle,unit=cell"], "cells"))
        scene = self.after(lambda: self.type_into("traps 0 size", "0.2"))
        self.assertEqual(scene["trap"], ["circle,unit=cell,size=0.2"])
        self.after(self.control("Move layer 7 down").click)
        scene = self.after(lambda: self.press(Keys.ENTER))
        self.assertTrue(scene["layer"][5].startswith("cells"))
        self.assert_alike(self.canvas(), self.render(scene, "--size=760x500"))

        self.find("#tool-view").click()
        scene = self.after(self.control("Add a step, for a hybrid").click)
        self.assertEqual((scene["formula"], scene["zoom"]), (["mandelbrot", "burning-ship"], "1"))

    def test_addresses_keep_their_edition_and_steps_are_undone(self):
        self.open("--samples=1", size=(400, 300, 1))
        first, undo, redo = self.browser.scene(), self.find("#undo"), self.find("#redo")
        self.assertIn("#format=3&", self.browser.driver.current_url)
        self.browser.chord("z")
        self.assertEqual((undo.is_enabled(), redo.is_enabled(), self.browser.scene()), (False, False, first))
        old = self.after(lambda: self.browser.run("location.hash = 'zoom=2&samples=1'"))
        self.assertEqual(old, {**first, "zoom": "2", "edition": "2"})
        for text, edition in ((f"{self.explorer.address}#edition=1&samples=1", "1"),
                              ("hadal render --zoom 3 --samples 1", None)):
            self.assertEqual(self.after(lambda: self.transfer("paste", None, text)).get("edition"), edition)
        self.after(undo.click)
        self.assertEqual(self.after(lambda: self.browser.chord("z")), old)

        def slow_drag():
            self.browser.mouse("mousePressed", 200, 150, button="left", clickCount=1)
            self.browser.mouse("mouseMoved", 220, 150, button="left")
            self.browser.settle()
            self.browser.run("const now = performance.now.bind(performance);"
                             "performance.now = () => now() + 60000")
            for kind in ("mouseMoved", "mouseReleased"):
                self.browser.mouse(kind, 260, 150, button="left")

        dragged = self.after(slow_drag)
        self.assertFalse(redo.is_enabled())
        self.assertEqual(self.after(lambda: self.browser.chord("z")), old)
        self.assertEqual(self.after(lambda: self.browser.chord("Z", CTRL | SHIFT)), dragged)
        self.press("2")
        self.assertNotIn("edition", self.after(self.control("abyss").click))

    def test_expressions_are_typed_and_follow_their_traps(self):
        self.open("--samples=1", "--trap=cross", "--trap=circle", "--layer=smooth", "--param=idle=1",
                  "--layer=expression,value=min(trap0,2*trap1),opacity=0.5", "--iterations=60",
                  size=(380, 700, 1))
        self.press("4")
        self.await_text(".remarks", "Parameter idle has no effect")
        self.assertNotIn("param", self.after(self.control("Remove the parameter").click))
        before = self.canvas()
        scene = self.after(self.control("Move trap 1 up").click)
        self.assertEqual(scene["layer"][1], "expression,opacity=0.5,value=min(trap1,2*trap0)")
        self.assert_alike(self.canvas(), before)
        self.control("Remove trap 0").click()
        self.await_text("#notices", "layer 1 reads trap0")

        self.control("layers 1").click()
        box = self.control("layers 1 expression")
        self.overwrite(box, " min(a, trap1)", Keys.LEFT)
        self.await_text(".refusal", "Column 6: unknown name 'a'")
        self.assertEqual(self.browser.scene(), scene)
        self.control("Add a parameter").click()
        wait_for(lambda: self.browser.scene()["layer"][1].endswith("value=min(a, trap1)"), "the draft")
        box = self.control("layers 1 expression")
        self.after(lambda: box.send_keys(Keys.END, Keys.LEFT, "/2"))
        self.assertEqual((self.browser.driver.switch_to.active_element, box.get_property("selectionStart")),
                         (box, 14))
        self.assertEqual(self.after(lambda: self.type_into("param a", "0.3"))["param"], ["a=0.3"])
        self.assertTrue(self.after(self.control("layers 1 color").click)["layer"][1]
                        .endswith("color=palette(min(a, trap1/2))"))
        self.await_text(".remarks", "No layer paints trap 0")
        self.assertNotIn("--", self.find(".remarks").text)
        self.assertEqual(self.after(self.control("Add a layer for it").click)["layer"][2],
                         "trap,opacity=0.5,trap=0")

    def test_a_layer_loses_nothing_to_another_kind_source_or_place(self):
        first = "expression,curve=0.6:0.2,value=depth/7"
        self.open("--samples=1", "--layer=smooth", f"--layer={first}", "--iterations=60", size=(400, 600, 1))
        self.press("4")
        self.control("layers 1").click()
        self.after(self.control("layers 1 color").click)
        self.after(lambda: self.type_into("layers 1 expression", "hsv(angle,1,1)"))
        self.assertEqual(self.after(self.control("layers 1 value").click)["layer"][1], first)
        self.after(lambda: Select(self.control("layer 1")).select_by_value("solid"))
        scene = self.after(lambda: Select(self.control("layer 1")).select_by_value("expression"))
        self.assertEqual(scene["layer"][1], "expression,color=hsv(angle,1,1)")
        self.control("layers 1 expression").send_keys(Keys.CONTROL, Keys.END)
        self.press("*cos(")
        self.after(self.control("Move layer 1 down").click)
        self.assertEqual(self.value("layers 0 expression"), "hsv(angle,1,1)*cos(")
        self.after(self.find("#undo").click)
        self.assertEqual(self.value("layers 1 expression"), "hsv(angle,1,1)*cos(")

    def test_curves_lights_and_sliders(self):
        self.open("--samples=1", "--power=4", "--trap=star,unit=cell", "--layer=smooth,transfer=log",
                  "--layer=cells,lights=0:45:fff", "--iterations=60", size=(380, 700, 1))

        def layer_after(act, place=0):
            return self.after(act)["layer"][place].split(",")[-1]

        self.press("4")
        for key in ("layers 0", "layers 0 curve"):
            self.control(key).click()
        self.browser.run("arguments[0].scrollIntoView()", self.control("layers 0 curve plot"))
        plot = self.control("layers 0 curve plot").rect
        x, y = plot["x"] + plot["width"] / 2, plot["y"] + plot["height"] / 2
        bent, height = layer_after(lambda: self.drag((x, y), (x, y - plot["height"] / 5))).split(":")
        self.assertEqual(bent, "curve=0.5")
        self.assertAlmostEqual(float(height), 0.7, delta=1 / plot["height"])
        self.assertEqual(layer_after(lambda: self.press(Keys.LEFT)), f"curve=0.49:{height}")
        self.assertEqual(layer_after(lambda: self.press(Keys.DELETE)), "transfer=log")

        # To type in what a slider shows changes next to nothing.
        before = self.canvas()
        for key in ("layers 0 more", "traps 0"):
            self.control(key).click()
        self.assertEqual(self.control("traps 0 size").get_attribute("placeholder"), "0.175")
        self.await_text("#panel", "Fitted to the view")
        shown = {key: self.control(key).get_attribute("placeholder")
                 for key in ("layers 0 to", "traps 0 width")}
        self.after(lambda: [self.type_into(*pair) for pair in shown.items()])
        self.assert_alike(self.canvas(), before, 0.3)

        for key in ("layers 1", "layers 1 lights"):
            self.control(key).click()
        self.control("layers 1 lights add").click()
        self.type_into("layers 1 lights 1 elevation", "10")
        self.assertEqual(layer_after(self.control("Remove light 1").click, 1), "lights=-45:10:805030")

    def test_a_file_is_followed_as_it_is_edited(self):
        def save(palette, zoom=2):
            (self.scratch / "new").write_text(f'zoom = {zoom}\nsamples = 2\npalette = "{palette}"\n')
            (self.scratch / "new").replace(self.scratch / "scene.toml")

        save("gray")
        self.open("scene.toml", "--samples=1", size=(400, 300, 1))
        moved = self.after(lambda: self.press("+"))
        edited = self.after(lambda: save("ember"))
        self.assertEqual(edited, {**moved, "palette": "ember", "samples": "1"})
        save("nonesuch")
        self.await_text("#notices", "nonesuch")
        self.assertEqual(self.browser.scene(), edited)
        self.assertEqual(self.after(lambda: save("ember", 3)), {**edited, "zoom": "3"})
        self.assertEqual(self.find("#notices").text, "")
        self.assertEqual(self.after(self.find("#undo").click), edited)

    def test_a_video_and_a_scene_are_saved(self):
        self.open("--re=0", "--im=1", "--zoom=1e5", "--preset=glow", "--samples=1")
        self.press("6")
        self.control("Scene").click()
        scene = self.saved(self.control("Save the scene").click, "*.toml")
        self.assert_alike(self.render({}, str(scene)), self.canvas())
        self.control("Video").click()
        self.type_into("pixels", "160x80")
        self.after(lambda: self.type_into("seconds", "0.2"))
        Select(self.control("Format")).select_by_value("gif")
        with Image.open(self.saved(self.control("Save the video").click, "*.gif")) as video:
            video.seek(video.n_frames - 1)
            self.assert_alike(video.convert("RGB"), self.render({}, str(scene), "--size=160x80"), 10)

    def test_a_film_is_previewed_directed_and_saved(self):
        (self.scratch / "film.toml").write_text("im = 1\nre = 0\nzoom = 1e3\nsamples = 1\nfps = 5\n")
        self.open(str(self.scratch / "film.toml"), size=(1100, 700, 1))
        self.press("7")
        self.after(lambda: self.transfer("drop", "tune.wav", tune(2)))
        self.await_preview()
        self.after(lambda: self.control("+ Caption").click())
        self.assertRegex(self.after(lambda: self.press("7 up", Keys.ENTER))["caption"][0], ":7 up$")
        self.await_preview()
        self.control("scrubber").send_keys(Keys.HOME)
        self.after(lambda: self.control("+ Palette").click())
        self.await_preview()
        drag = ActionChains(self.browser.driver).drag_and_drop_by_offset(self.control("zoom key 1"), -150, 0)
        scene = self.after(drag.perform)
        wave = self.canvas("#waveform")
        self.assertEqual([wave.getpixel((x, 8)) == (0, 0, 0) for x in (250, 750)], [True, False])
        self.assertRegex(" ".join(scene["vary"]), r"palette=.*reef.* zoom=0:1,0\.\d+:")
        self.await_preview()
        self.control("scrubber").send_keys(Keys.END)
        wait_for(lambda: self.find("#film-screen").get_attribute("data-frame") == "9", "the last frame")
        previewed = self.canvas("#film-screen")

        self.control("Save this film…").click()
        self.type_into("pixels", "320x180")
        video = self.saved(self.control("Save the video").click, "*.mp4")
        self.assertIn(b"mp4a", video.read_bytes())
        subprocess.run(["ffmpeg", "-v", "error", "-i", video, "-update", "1", "last.png"], cwd=self.scratch,
                       check=True)
        self.assert_alike(load(self.scratch / "last.png").reduce(4), previewed.reduce(4), 3)

        self.transfer("drop", "own.mp4", video.read_bytes())
        wait_for(lambda: self.browser.scene()["audio"] == "own.mp4", "the video's own sound")
        self.browser.run("(await window.loadModule('state')).change({zoom: '2e4'})")
        self.browser.driver.find_element("id", "tool-film").click()
        self.browser.settle()
        fitted = self.after(lambda: self.control("Fit the keys to this view").click())
        self.assertRegex(fitted["vary"][1], r"^zoom=0:1,0\.\d+:2e4$")

    def await_preview(self):
        script = ("const {preview: {isCurrent, frames}} = await window.loadModule('film');"
                  "return isCurrent && frames.length === 10")
        wait_for(lambda: self.browser.run(script), "the preview")

    def test_text_from_files_and_addresses_stays_text(self):
        self.open("--samples=1")
        markup = "<img src=x><b id=made>"
        self.transfer("drop", f"{markup}.toml", f'zoom = "{markup}"')
        self.await_text("#notices", f"“{markup}.toml”: line 1: zoom: '{markup}'")
        for fragment, words in ((f"layer={markup}", f"layer '{markup}'"),
                                ("zoom=1e999999999", "beyond the limit"),
                                ("cache=x", "cache")):
            self.browser.run("location.hash = arguments[0]", fragment)
            self.await_text("#notices", words)
        self.browser.settle()
        self.assertEqual(self.browser.scene(), {"re": "-0.5", "im": "0", "zoom": "1", "samples": "1"})
        self.assertEqual(self.browser.run("return document.querySelectorAll('img, #made').length"), 0)

        # Only a video heeds this setting, so the page holds whatever a file says.
        hostile = "a'; touch made; '$(touch made)`touch made`\\'\"\n\x03touch made #\\"
        self.after(lambda: self.transfer("paste", None, f"zoom = 2\nvary = [{json.dumps(hostile)}]\n"))
        self.press("6")
        self.control("Video").click()
        script = 'hadal() { printf "%s\\n" "$@"; }; ' + self.copied_command()
        for shell in ("sh", "bash"):
            words = subprocess.run([shell, "-c", script],
                                   cwd=self.scratch, check=True, capture_output=True, text=True).stdout
            self.assertIn("--vary=" + hostile.replace("\n\x03", "  "), words.splitlines())
        self.assertFalse((self.scratch / "made").exists())


if __name__ == "__main__":
    unittest.main()
