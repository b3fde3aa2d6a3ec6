"""The Python package, held against the program that $HADAL names."""

import gc
import inspect
import json
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
import warnings
from collections.abc import Callable
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy
from numpy.testing import assert_array_equal

import hadal

DEEP = hadal.Scene(re=0, im=1, zoom="1e100", size=(48, 27))
# Its reference orbit would take hours.
ENDLESS = hadal.Scene(re="-1.9", zoom="1e100000", iterations=10**9, size=(16, 9))
STUDY = Path(__file__).resolve().parents[2] / "docs/examples/number_types.py"


def program(line: str) -> str:
    return subprocess.run([os.environ["HADAL"], *line.split()], check=True, capture_output=True,
                          text=True).stdout


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        warnings.simplefilter("error", hadal.HadalWarning)

    def assert_same_files(self, first: str, second: str) -> None:
        self.assertTrue(Path(first).read_bytes() == Path(second).read_bytes(), f"{first} is not {second}")


class Images(Case):
    def test_the_arrays_and_the_picture_are_the_programs(self) -> None:
        cases: list[tuple[str, dict[str, Any]]] = [
            ("--re 0 --im 1 --zoom 1e100 --trap cross --trap circle,radius=0.5",
             dict(re=0, im=1, zoom=1e100, trap=["cross", "circle,radius=0.5"])),
            ("--formula nova --reflect --crop 140x60+5+7",
             dict(formula="nova", reflect=True, crop="140x60+5+7")),
            ("--julia-re -0.8 --julia-im 0.156 --method double-double --iterations 300 --samples 1",
             dict(julia_re="-0.8", julia_im=Decimal("0.156"), method="double-double", iterations=300,
                  samples=1))]
        for flags, settings in cases:
            program(f"render --size 150x70 {flags} --distance --data raw.npy -o theirs.png")
            data = numpy.load("raw.npy")
            image = hadal.render(size=(150, 70), distance=True, **settings)
            self.assertEqual(tuple(image.fields), data.dtype.names)
            for name in image.fields:
                assert_array_equal(getattr(image, name), data[name])
                self.assertEqual(getattr(image, name).dtype, data[name].dtype)
                self.assertIs(image[name], getattr(image, name))
            image.save(Path("ours.png"))
            self.assert_same_files("ours.png", "theirs.png")
            self.assertEqual(image._repr_png_(), Path("theirs.png").read_bytes())
        self.assertRaisesRegex(AttributeError, "no 'trap0'.*count, smooth", getattr, image, "trap0")

    def test_pixels_have_8_or_16_native_bits_and_outlive_the_image(self) -> None:
        image = hadal.render(DEEP, dither=False)
        narrow, wide, count = image.pixels, hadal.render(DEEP, bits=16, dither=False).pixels, image.count
        self.assertEqual((narrow.shape, narrow.dtype, wide.dtype), ((27, 48, 3), numpy.uint8, numpy.uint16))
        del image
        gc.collect()
        assert_array_equal(count, hadal.render(DEEP).count)
        self.assertLess(abs(wide / 257 - narrow).max(), 0.51)

    def test_the_limit_is_the_one_that_was_used(self) -> None:
        image = hadal.render(size="48x27")
        self.assertEqual(image.scene["iterations"], "auto")
        program("render --size 48x27 -o a.png --stats stats.json")
        self.assertEqual(image.iterations, json.loads(Path("stats.json").read_text())["iterations"])

    def test_a_file_may_be_raw_and_have_any_name(self) -> None:
        hadal.render_file(DEEP, output="grüße.exr")
        self.assertEqual(hadal.Scene("grüße.exr").zoom, 10**100)

    def test_scenes_and_images_cross_between_processes(self) -> None:
        ours = hadal.render(DEEP, threads=2)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            theirs = pool.apply(hadal.render, (DEEP,), {"threads": 2})
            self.assertRaisesRegex(hadal.BadInput, "size", pool.apply, hadal.render, (), {"size": "big"})
        assert_array_equal(theirs.smooth, ours.smooth)
        self.assertEqual(theirs.scene.given, ours.scene.given)
        theirs.save("theirs.png")
        self.assertEqual(Path("theirs.png").read_bytes(), ours._repr_png_())
        self.assertRaisesRegex(hadal.BadInput, "only as a .png", theirs.save, "theirs.jpg")


class Values(Case):
    def test_a_scene_tells_its_own_values_its_presets_and_the_defaults(self) -> None:
        scene = hadal.Scene(preset="stalks", add_trap="point", escape_radius=numpy.float32(50.5))
        self.assertEqual((scene["escape_radius"], scene["size"], scene.re), ("50.5", "1920x1080", -0.5))
        self.assertRegex(" ".join(scene.values("trap")), "^cross.* point$")
        self.assertEqual(scene.given,
                         [("preset", "stalks"), ("add-trap", "point"), ("escape-radius", "50.5")])
        self.assertEqual(("julia_re" in scene, "zoom" in scene), (False, True))
        self.assertRaises(KeyError, lambda: scene["julia_re"])
        self.assertRaisesRegex(hadal.BadInput, "values", lambda: scene["trap"])

    def test_sources_apply_from_left_to_right(self) -> None:
        Path("a.toml").write_text('format = 3\nzoom = "5"\nim = "0.5"\ntrap = ["point"]\n')
        first = hadal.Scene(zoom=7, trap=["cross", "circle"])
        self.assertEqual(hadal.Scene(first, "a.toml").zoom, 5)
        mixed = hadal.Scene(Path("a.toml"), first)
        self.assertEqual((mixed.zoom, mixed.im, mixed.values("trap")), (7, 0.5, ["cross", "circle"]))
        self.assertEqual(hadal.Scene(mixed, trap="point", zoom=None).values("trap"), ["point"])
        self.assertEqual(first.values("trap"), ["cross", "circle"])
        mixed.save("b.toml")
        self.assertEqual(hadal.Scene("b.toml").values("trap"), ["cross", "circle"])

    def test_numbers_are_never_rounded(self) -> None:
        digits = "-0." + "1234567" * 1000
        forms: list[str | Decimal | Fraction] = [digits, Decimal(digits), Fraction(Decimal(digits))]
        with localcontext() as context:
            context.prec = 5
            for value in forms:
                self.assertEqual(hadal.Scene(re=value).re, Decimal(digits))
            for ratio in Fraction(3, 2**5000), Fraction(0.1), Fraction(-7, 5**300), Fraction(0):
                self.assertEqual(Fraction(hadal.Scene(im=ratio).im), ratio)
            self.assertEqual(hadal.Scene(zoom=10**5000)["zoom"], "1e5000")
            self.assertEqual(hadal.Scene(zoom=10**5000 + 1).zoom, 10**5000 + 1)
        self.assertEqual(hadal.Scene(re=-0.75).re, Decimal("-0.75"))
        self.assertRaisesRegex(hadal.BadInput, "re: the float 0.1 .* write '0.1'", hadal.Scene, re=0.1)
        self.assertGreater(hadal.render(DEEP, zoom=10**5000, samples=1).count.min(), 13000)

    def test_an_endless_fraction_has_the_digits_of_each_view(self) -> None:
        third = Fraction(1, 3)
        shallow = pickle.loads(pickle.dumps(hadal.Scene(re=third, julia_im=third)))
        self.assertLess(abs(Fraction(shallow.re) - third), Fraction(1, 10**60))
        deep = hadal.Scene(shallow, zoom="1e500")
        self.assertLess(abs(Fraction(deep.re) - third), Fraction(1, 10**560))
        self.assertLess(abs(Fraction(Decimal(deep["julia_im"])) - third), Fraction(1, 10**4500))
        self.assertEqual(hadal.Scene(shallow, hadal.Scene(re="0.3"), zoom="1e500")["re"], "0.3")
        self.assertRaisesRegex(hadal.BadInput, "never end", hadal.Scene, shallow, vary="zoom=0:1,1:1e900")

    def test_bad_input_names_its_cause(self) -> None:
        cases: list[tuple[dict[str, Any], str]] = [
            (dict(zoon=2), "nearest is 'zoom'"), (dict(zoom=0), "zoom: '0' is not above 0"),
            (dict(zoom=float("inf")), "no finite number"), (dict(re=Decimal("NaN")), "re: 'nan'"),
            (dict(size=(1, 2, 3)), "takes 2 numbers"), (dict(zoom=[1, 2]), "takes one value"),
            (dict(re="1\0"), "null character"), (dict(preset="nope"), "preset"),
            (dict(method="long-double", trap="cross"), "cannot follow traps")]
        for settings, message in cases:
            self.assertRaisesRegex(hadal.BadInput, message, hadal.render, **settings)
        self.assertRaisesRegex(TypeError, "re takes .* not a complex", hadal.render, re=1j)
        self.assertRaisesRegex(TypeError, "progress takes a function", hadal.render, progress=True)
        self.assertEqual(hadal.Scene(crop=numpy.array([8, 6, 2, 1]))["crop"], "8x6+2+1")
        self.assertRaisesRegex(ValueError, "missing.toml", hadal.render, "missing.toml")
        self.assertRaisesRegex(hadal.Failed, "No space", hadal.render_file, DEEP, output="/dev/full")

    def test_warnings_come_from_files_scenes_and_results_and_blame_the_caller(self) -> None:
        Path("odd.kfr").write_text("Re: 0\nIm: 1\nZoom: 1e9\nIterations: 500\nFlavour: 3\n")
        with self.assertWarnsRegex(hadal.HadalWarning, "odd.kfr: .*Flavour") as caught:
            scene = hadal.Scene("odd.kfr", size=(16, 9))
        self.assertEqual(caught.filename, __file__)
        with self.assertWarnsRegex(hadal.HadalWarning, "stretch-angle has no effect"):
            hadal.render(scene, stretch_angle=3)
        with self.assertWarnsRegex(hadal.HadalWarning, "samples are unresolved"):
            self.assertEqual(hadal.render(scene, method="float", zoom=1e12).count.shape, (9, 16))
        self.assertRaises(hadal.HadalWarning, hadal.render, ENDLESS, stretch_angle=3)


class Commands(Case):
    def test_a_location_is_the_programs_and_feeds_render(self) -> None:
        found = hadal.locate(re=-1.75, zoom=50, digits=60, size=(48, 27))
        self.assertEqual((found.period, found.preperiod), (3, None))
        self.assertRegex(found.notes[0], "minibrot of period 3")
        found.save("ours.toml")
        self.assertEqual(Path("ours.toml").read_text(),
                         program("locate --re -1.75 --zoom 50 --digits 60 --size 48x27"))
        self.assertEqual(hadal.render(found).count[13, 24], -1)
        self.assertEqual(pickle.loads(pickle.dumps(found)).period, 3)
        spiral = hadal.locate(re="-0.1", im="0.96", zoom=200, misiurewicz=True, by=10**50)
        self.assertEqual((spiral.preperiod, spiral.period, spiral.zoom), (4, 1, 2 * 10**52))
        self.assertEqual(hadal.locate(re=0, size=(8, 4), pixel=(6, 0)).re, 2.5)
        self.assertRaisesRegex(hadal.BadInput, "no deeper", hadal.locate, DEEP, dive=10)

    def test_a_wrong_picture_is_a_finding(self) -> None:
        DEEP.save("deep.toml")
        program("verify deep.toml --pixels 10 --seed 3 --json found.json")
        right = hadal.verify(DEEP, pixels=10, seed=3)
        self.assertEqual(right.report, json.loads(Path("found.json").read_text()))
        self.assertTrue(right)
        with self.assertWarnsRegex(hadal.HadalWarning, "no point escaped"):
            wrong = hadal.verify(DEEP, pixels=10, method="long-double", error_map=Path("map.png"))
        self.assertFalse(wrong)
        self.assertGreater(wrong.wrong, wrong.right)
        self.assertTrue(Path("map.png").read_bytes().startswith(b"\x89PNG"))

    def test_a_zoom_is_the_programs(self) -> None:
        hadal.zoom(DEEP, zoom=100, frames=3, output="ours/%d.png", map=Path("kept"))
        program("zoom --re 0 --im 1 --zoom 100 --size 48x27 --frames 3 -o theirs/%d.png --map other")
        for frame in range(3):
            self.assert_same_files(f"ours/{frame}.png", f"theirs/{frame}.png")
        self.assertEqual(sorted(os.listdir("kept")), sorted(os.listdir("other")))

    def test_each_option_of_the_program_is_a_keyword(self) -> None:
        only_its_own = {"quiet", "list", "survey", "json", "dry_run", "timeline", "print_keys", "output"}
        functions: list[Callable[..., object]] = [hadal.locate, hadal.verify, hadal.zoom]
        for function in functions:
            lines = program(f"{function.__name__} --help").split("Options:")[1].split("View:")[0]
            flags = {name.replace("-", "_") for name in re.findall(r"^  (?:-., )?--([a-z-]+)", lines, re.M)}
            keywords = set(inspect.signature(function).parameters)
            self.assertEqual(keywords - {"files", "settings", "progress", "output"}, flags - only_its_own)


class Cancelling(Case):
    def test_progress_is_told_in_the_callers_thread(self) -> None:
        calls = []
        hadal.render(DEEP, progress=lambda *told: calls.append((threading.current_thread(), *told)))
        self.assertEqual({thread for thread, _, _ in calls}, {threading.current_thread()})
        stages = list(dict.fromkeys(stage for _, stage, _ in calls))
        self.assertEqual(stages, ["reference", "probe", "pixels"])
        self.assertTrue(all(share is None or 0 <= share <= 1 for _, _, share in calls))

    def test_an_exception_in_the_callback_cancels_and_propagates(self) -> None:
        with self.assertRaises(ZeroDivisionError):
            hadal.render_file(ENDLESS, output="a.png", progress=lambda stage, share: 1 / 0)
        self.assertEqual((os.listdir(), threading.active_count()), ([], 1))

    def assert_interrupted(self, work: Callable[..., object], wanted: str) -> None:
        """The work has no end, and the signal comes once it is well into that stage."""
        reports = threading.Semaphore(0)

        def interrupt() -> None:
            reports.acquire()
            reports.acquire()
            os.kill(os.getpid(), signal.SIGINT)

        sender = threading.Thread(target=interrupt, daemon=True)
        sender.start()
        with self.subTest(wanted), self.assertRaises(KeyboardInterrupt):
            work(progress=lambda stage, _: reports.release() if stage == wanted else None)
        sender.join()
        self.assertEqual(threading.active_count(), 1)

    def test_ctrl_c_cancels_each_kind_of_work(self) -> None:
        former = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, former)
        chaos = hadal.Scene(re="-1.9", zoom="1e60", size=(1, 1), iterations=10**15, layer="smooth,period=9")
        self.assert_interrupted(partial(hadal.render, ENDLESS), "reference")
        self.assert_interrupted(partial(hadal.render, chaos, method="double-double"), "pixels")
        self.assert_interrupted(partial(hadal.verify, DEEP, zoom="1e3000", pixels=1296), "truth")
        self.assert_interrupted(partial(hadal.locate, dive="1e100000"), "dive")
        self.assert_interrupted(partial(hadal.zoom, DEEP, frames=10**5, output="%d.png"), "frames")


class Study(Case):
    def test_it_finds_where_each_type_fails(self) -> None:
        hadal.Scene(re="-0.1", im="0.96", zoom=200).save("place.toml")
        words = [sys.executable, "-B", str(STUDY), "place.toml", "--size=64x36", "--step=3", "-o", "a.png"]
        lines = subprocess.check_output(words, text=True).splitlines()
        long_double = {52: 15, 63: 18, 112: 33}[numpy.finfo(numpy.longdouble).nmant]
        self.assertEqual(lines, ["float fails by 1e6", "double fails by 1e15",
                                 f"long-double fails by 1e{long_double}", "double-double fails by 1e30"])
        self.assertTrue(Path("a.png").read_bytes().startswith(b"\x89PNG"))


if __name__ == "__main__":
    unittest.main()
