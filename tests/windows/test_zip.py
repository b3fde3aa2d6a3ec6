"""The unpacked zip under Wine, as a user meets it. HADAL runs the hadal.exe that lies in HADAL_FOLDER, and
FFMPEG is an ffmpeg.exe."""

import contextlib
import os
import pty
import re
import shutil
import signal
import subprocess
import unittest
import urllib.request
from pathlib import Path

import test_server
from case import HADAL, ExplorerCase, load
from harness import SOURCE, Explorer, wait_for
from page_case import PageCase

FOLDER = Path(os.environ["HADAL_FOLDER"])
DEEP = ("--re=0", "--im=1", "--zoom=1e1000", "--size=640x360")
SLOW = ("render", "--re=-0.743643887037158704752191506114774", "--im=0.131825904205311970493132056385139",
        "--zoom=1e12", "--iterations=5000", "--threads=1", "--size=400x3000", "--samples=2")
FILM = ("zoom", "--zoom=9", "--size=160x90", "--frames=6", "--counter", "-o", "фильм.mp4")
STATUS_OF_CTRL_C = 0xC000013A

Explorer.STOP = signal.SIGINT  # Wine makes Ctrl-C of it


def on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


def copies_running():
    def is_ours(line):
        with contextlib.suppress(OSError):
            return b"--for-explorer" in line.read_bytes()
    return sum(map(bool, map(is_ours, Path("/proc").glob("[0-9]*/cmdline"))))


class ZipCase(ExplorerCase):
    def setUp(self):
        super().setUp()
        self.scratch = self.scratch / "mes fractales é 分形"
        self.scratch.mkdir()

    def runs(self, *words):
        result = self.hadal(*words)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn("warning", result.stderr)
        return result

    def begin(self, *words, **more):
        process = subprocess.Popen(words, cwd=self.scratch, **more)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process


class Files(ZipCase):
    def test_a_deep_still_in_every_format_and_any_script(self):
        self.assertIn("深い.png", self.runs("render", *DEEP, "-o", "深い.png").stderr)
        self.runs("verify", "深い.png", "--pixels=20")
        for name in ("δ.jpg", "δ.tif", "δ.exr"):
            self.runs("render", "深い.png", "-o", name)
            self.runs("render", on_windows(self.scratch / name), "-o", "again.png")
            self.assert_alike(load(self.scratch / "again.png"), load(self.scratch / "深い.png"))

    def test_backslashes_drives_and_long_paths(self):
        deep = self.scratch.joinpath(*["ü" + "u" * 55] * 4)
        deep.mkdir(parents=True)
        (deep / "ρ.map").write_text("255 0 0\r\n0 0 255\r\n")
        (deep / "σ.toml").write_text('palette = "ρ.map"\r\nsize = "64x36"\r\n', encoding="utf-16")
        self.runs("zoom", on_windows(deep / "σ.toml"), "--zoom=2", "--frames=2",
                  "-o", on_windows(deep / "new/κ/%d.png"), "--map", "new\\map")
        self.assertEqual(sorted(os.listdir(deep / "new/κ")), ["0.png", "1.png"])
        self.assertIn("is an input", self.hadal("render", on_windows(deep / "new/κ/0.png"),
                                                "-o", on_windows(deep / "NEW/Κ/0.PNG")).stderr)

    def test_standard_output_carries_bytes_unchanged(self):
        self.runs("render", *DEEP, "-o", "file.png")
        piped = subprocess.run([HADAL, "render", *DEEP, "-o", "-"], capture_output=True, check=True)
        self.assertEqual(piped.stdout, (self.scratch / "file.png").read_bytes())

    def test_a_job_resumes_and_spoils_no_old_file(self):
        self.runs(*SLOW, "-o", "whole.png")
        (self.scratch / "é.png").write_text("old")
        stops = [(signal.SIGINT, STATUS_OF_CTRL_C % 256), (signal.SIGKILL, -signal.SIGKILL)]
        for count, (stop, status) in enumerate(stops):
            process = self.begin(HADAL, *SLOW, "--keep-after=0", "-o", "é.png", stderr=subprocess.DEVNULL)
            wait_for(lambda: len(list(self.scratch.glob("*work/*.done"))) >= 4 + 8 * count, "finished bands")
            process.send_signal(stop)
            self.assertEqual(process.wait(), status)
            self.assertEqual((self.scratch / "é.png").read_text(), "old")
        self.runs(*SLOW, "-o", "é.png", "--stats", "stats.json")
        self.assertRegex((self.scratch / "stats.json").read_text(), r'"resumed_bands": \d\d')
        self.assertEqual((self.scratch / "é.png").read_bytes(), (self.scratch / "whole.png").read_bytes())
        self.assertEqual(sorted(os.listdir(self.scratch)), ["stats.json", "whole.png", "é.png"])

    def test_an_output_that_a_viewer_holds_loses_no_work(self):
        process = self.begin(HADAL, *SLOW, "-o", "held.png", stderr=subprocess.PIPE, text=True)
        wait_for(lambda: list(self.scratch.glob(".hadal-*.part")), "the work to begin")
        self.begin("wine", "cmd", "/c", "pause >held.png", stdin=subprocess.PIPE)
        wait_for((self.scratch / "held.png").exists, "the viewer")
        self.assertIn("which is in use; the new file is kept as", process.communicate()[1])
        self.assertEqual(load(next(self.scratch.glob(".hadal-*.part"))).size, (400, 3000))
        self.assertEqual(self.hadal(*SLOW, "-o", "held.png").returncode, 2)


class Package(ZipCase):
    def test_ffmpeg_is_found_beside_it_or_on_the_path_but_not_here(self):
        shutil.copy(os.environ["FFMPEG"], self.scratch)
        self.assertRegex(self.hadal(*FILM).stderr, "winget install .* beside hadal.exe")
        subprocess.run([HADAL, *FILM, "-q"], cwd=self.scratch, check=True,
                       env={**os.environ, "WINEPATH": on_windows(self.scratch)})
        self.addCleanup(os.remove, shutil.copy(os.environ["FFMPEG"], FOLDER))
        (self.scratch / "фильм.mp4").rename(self.scratch / "first.mp4")
        self.runs(*FILM)
        self.assertEqual((self.scratch / "фильм.mp4").read_bytes(), (self.scratch / "first.mp4").read_bytes())

    def test_a_c_program_renders_with_the_library(self):
        subprocess.run(["x86_64-w64-mingw32-gcc-posix", SOURCE / "docs/examples/deep.c", "-o", "deep.exe",
                        "-I", FOLDER / "include", "-L", FOLDER / "lib", "-lhadal"],
                       cwd=self.scratch, check=True)
        said = subprocess.run(["wine", "deep.exe"], cwd=self.scratch, capture_output=True, text=True,
                              env={**os.environ, "WINEPATH": on_windows(FOLDER)})
        self.assertRegex(said.stdout, r"escapes at 266\d\.")
        self.assertEqual(load(self.scratch / "deep.png").size, (640, 360))

    def test_what_is_under_the_lgpl_is_a_dll_with_its_notice(self):
        imports = subprocess.getoutput(f"x86_64-w64-mingw32-objdump -p '{FOLDER}/hadal.exe'")
        notices = dict(gmp="gmp", mpfr="mpfr4", mpc="mpclib3", microhttpd="libmicrohttpd")
        for library, notice in notices.items():
            self.assertTrue((FOLDER / re.findall(rf"DLL Name: (lib{library}-\d+\.dll)", imports)[0]).exists())
            self.assertRegex((FOLDER / f"notices/{notice}.txt").read_text(), "(?i)Lesser|LGPL")


class Desktop(ZipCase):
    def click(self, *files):
        """Gives it a console of its own, as Explorer does, and a browser that only notes the address."""
        browser = self.scratch / "xdg-open"
        browser.write_text('#!/bin/sh\necho "$1" >"$0.new" && mv "$0.new" "$0.address"\n')
        browser.chmod(0o755)
        self.keyboard, console = pty.openpty()
        self.addCleanup(os.close, self.keyboard)
        self.addCleanup(os.close, console)
        return self.begin(HADAL, *files, stdin=console, stdout=console, stderr=console,
                          env={**os.environ, "PATH": f"{self.scratch}:{os.environ['PATH']}"})

    def first_scene(self):
        noted = self.scratch / "xdg-open.address"
        wait_for(noted.exists, "the browser")
        fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
        with fetch(noted.read_text().strip()) as page, fetch(page.url + "api/start") as start:
            return start.read().decode()

    def test_a_double_click_opens_the_explorer_and_ctrl_c_ends_it(self):
        process = self.click()
        self.assertIn('"hasPlace":false', self.first_scene())
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(20), 0)

    def test_a_dropped_file_opens_there(self):
        (self.scratch / "lieu à voir.kfr").write_text("Re: -1.25066\r\nIm: 0.02012\r\nZoom: 1e5\r\n")
        self.click(on_windows(self.scratch / "lieu à voir.kfr"))
        self.assertIn("-1.25066", self.first_scene())

    def test_the_window_stays_until_a_failure_has_been_read(self):
        (self.scratch / "raté.kfr").write_bytes(b"\0\0\0")
        process, said = self.click("raté.kfr"), b""
        while b"Enter" not in said:
            said += os.read(self.keyboard, 999)
        self.assertIn("raté.kfr".encode(), said)
        self.assertIsNone(process.poll())
        wait_for(lambda: os.write(self.keyboard, b"\r") and process.poll(), "Enter to end it")
        self.assertEqual(process.poll(), 2)


class InBrowser(PageCase):
    def test_a_deep_view_is_painted_and_zoomed_and_no_helper_outlives_the_server(self):
        self.open(*DEEP[:3])
        scene = self.after(lambda: self.browser.wheel(400, 200, -300))
        self.assert_alike(self.canvas(), self.render(scene, "--size=800x400"), 3)
        self.assertGreater(copies_running(), 0)
        self.explorer.process.kill()
        self.explorer.process.wait()
        wait_for(lambda: not copies_running(), "the helpers to end")


Pictures = test_server.Pictures

if __name__ == "__main__":
    unittest.main()
