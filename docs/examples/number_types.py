"""Plot where each number type fails on the way down to a place of your choice.

    python3 number_types.py place.toml -o types.png
    python3 number_types.py --re=-0.1 --im=0.96 --zoom=200 -o types.png
"""

import argparse
import math
import warnings
from dataclasses import dataclass

import numpy
from matplotlib.figure import Figure  # type: ignore

import hadal

TYPES = ["float", "double", "long-double", "double-double"]
DEEPEST = 36  # the last zoom is 10 to this power, past the digits of every type
TOLERANCE = 0.01  # in pixels
CHAOS = 0.05  # a pixel that is nearer to the set than this has no one right value
BLOCKY = 0.15  # in pixels, a median error at which a picture shows blocks
BREAKDOWN = 0.95  # a type has failed where under this share of its pixels are right


@dataclass
class Trial:
    """One type at one zoom."""

    decade: int
    share_right: float
    median_error: float
    picture: hadal.Image


def deep_place(scene: hadal.Scene) -> hadal.Scene:
    """A shallow view has too few digits to stay on the set's edge. A Misiurewicz point in it has detail at
    every depth. Where none is found, as in a Julia set, a dive finds the way."""
    if scene.zoom >= 10**DEEPEST:
        return scene
    try:
        return hadal.locate(scene, misiurewicz=True, digits=DEEPEST + 20)
    except hadal.Error:
        return hadal.locate(scene, dive=10**DEEPEST)


def try_types(place: hadal.Scene, decade: int) -> dict[str, Trial]:
    """Each type is compared with the default engine, pixel for pixel. MPFR first checks a sample of that."""
    view = hadal.Scene(place, zoom=10**decade, samples=1, preset="abyss", method="auto", glitch="auto")
    truth = hadal.render(view, tolerance=1e-8)
    if not hadal.verify(view, tolerance=1e-6, iterations=truth.iterations, pixels=8):
        raise SystemExit(f"the default engine is wrong at a zoom of 1e{decade}")
    clear = truth.distance > CHAOS
    if not clear.any():
        return {}
    trials = {}
    for name in TYPES:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", hadal.HadalWarning)  # of the very failures that are sought
            try:
                image = hadal.render(view, method=name, iterations=2 * truth.count[clear].max())
            except hadal.BadInput:  # the two long types refuse a typed formula
                continue
        # The distance turns an error of the count into how far off the point that a pixel shows lies.
        errors = abs(image.smooth - truth.smooth) * math.log(int(view["power"])) * truth.distance
        errors = numpy.nan_to_num(errors[clear], nan=math.inf)
        share_right = float(numpy.mean(errors <= TOLERANCE))
        trials[name] = Trial(decade, share_right, float(numpy.median(errors)), image)
    return trials


def first_failure(trials: list[Trial]) -> Trial | None:
    return next((trial for trial in trials if trial.share_right < BREAKDOWN), None)


def plot(results: dict[str, list[Trial]], title: str, path: str) -> None:
    figure = Figure(figsize=(11, 8), layout="constrained")
    figure.suptitle(title)
    axes = figure.subplot_mosaic([["error"] * len(TYPES), ["share"] * len(TYPES), TYPES],
                                 gridspec_kw={"height_ratios": [3, 2, 1.5]})
    for name, trials in results.items():
        zooms = [10.0**trial.decade for trial in trials]
        errors = numpy.clip([trial.median_error for trial in trials], 1e-20, 1e4)
        line, = axes["error"].loglog(zooms, errors, ".-", label=name)
        axes["share"].semilogx(zooms, [100 * trial.share_right for trial in trials], ".-")
        axes[name].set_axis_off()
        if first_failure(trials):
            shown = next((trial for trial in trials if trial.median_error > BLOCKY), trials[-1])
            axes[name].imshow(shown.picture.pixels, interpolation="nearest")
            axes[name].set_title(f"{name} at 1e{shown.decade}", color=line.get_color())
    axes["error"].axhline(TOLERANCE, color="gray", linestyle="--", label="tolerance")
    axes["error"].set(ylabel="median error, in pixels", ylim=(1e-10, 3e4))
    axes["error"].legend(loc="lower right")
    axes["share"].set(xlabel="zoom", ylabel="right pixels, %")
    for name in "error", "share":
        axes[name].set(xticks=10.0 ** numpy.arange(0, DEEPEST + 1, 4), xlim=(0.3, 3 * 10.0**DEEPEST))
        axes[name].grid(alpha=0.3)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", help="scenes or locations, of any format that Hadal reads")
    for name in "re", "im", "zoom":
        parser.add_argument(f"--{name}")
    parser.add_argument("--size", default="160x90")
    parser.add_argument("--step", type=int, default=1, choices=range(1, 7), help="decades between zooms")
    parser.add_argument("-o", "--output", default="number-types.png")
    given = parser.parse_args()

    scene = hadal.Scene(*given.files, re=given.re, im=given.im, zoom=given.zoom, size=given.size,
                        crop="none", bits=8, iterations="auto")
    # An odd height could put a row on the real axis, where the least error makes a point escape.
    width, height = map(int, scene["size"].split("x"))
    place = deep_place(hadal.Scene(scene, size=(width, height + height % 2)))
    results: dict[str, list[Trial]] = {name: [] for name in TYPES}
    warnings.simplefilter("once", hadal.HadalWarning)
    for decade in range(0, DEEPEST + 1, given.step):
        for name, trial in try_types(place, decade).items():
            results[name].append(trial)
    for name, trials in results.items():
        failure = first_failure(trials)
        print(name, f"fails by 1e{failure.decade}" if failure else "held" if trials else "was not tried")
    plot(results, f"Number types at {place.re:.12f} {place.im:+.12f}i, {place['size']}", given.output)


if __name__ == "__main__":
    try:
        main()
    except hadal.Error as error:
        raise SystemExit(error)
