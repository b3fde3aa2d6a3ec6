"""What the explorer's tests share. The environment's HADAL is the program."""

import io
import os
import subprocess
import tempfile
import unittest
import wave
from pathlib import Path

from harness import Explorer
from PIL import Image, ImageChops, ImageStat

HADAL = os.environ["HADAL"]


class ExplorerCase(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, *flags, **environment):
        explorer = Explorer(HADAL, self.scratch, *flags, **environment)
        self.addCleanup(self.stop, explorer)
        return explorer

    def stop(self, explorer):
        if explorer.process.poll() is None:
            self.assertEqual(explorer.stop(), 0)
        self.assertNotRegex(explorer.log.read_text(), "Sanitizer|runtime error")

    def hadal(self, *words):
        return subprocess.run([HADAL, *words], cwd=self.scratch, capture_output=True, text=True,
                              env={**os.environ, "HADAL_CACHE": "off"})

    def render(self, scene, *more):
        flags = [f"--{name}={text}" for name, texts in scene.items()
                 for text in (texts if isinstance(texts, list) else [texts])]
        result = self.hadal("render", *flags, *more, "-o", "rendered.png")
        self.assertEqual(result.returncode, 0, result.stderr)
        return load(self.scratch / "rendered.png")

    def assert_alike(self, picture, wanted, most_difference=0):
        """The difference is the mean one, in levels of 255."""
        self.assertEqual(picture.size, wanted.size)
        self.assertGreater(sum(ImageStat.Stat(wanted).stddev), 20, "the picture is blank")
        self.assertLessEqual(difference(picture, wanted), most_difference)


def tune(seconds):
    """A .wav that is silent for its first half."""
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 1, 8000, 0, "NONE", ""))
        sound.writeframes(b"\x80" * 4000 * seconds + (b"\x40" * 10 + b"\xc0" * 10) * 200 * seconds)
    return file.getvalue()


def load(file):
    with Image.open(file) as picture:
        return picture.convert("RGB")


def difference(a, b):
    return sum(ImageStat.Stat(ImageChops.difference(a, b)).mean) / 3
