"""Summarise a file made by: hadal render --distance --data raw.npy"""

import sys

import numpy


def main(path: str) -> None:
    data = numpy.load(path)
    escaped = data[data["count"] >= 0]
    print(f"{data.shape[1]}x{data.shape[0]} pixels, of which {len(escaped)} escape")
    print(f"median smooth count: {numpy.median(escaped['smooth']):.3f}")
    print(f"within a pixel of the set: {numpy.mean(escaped['distance'] < 1):.1%}")


if __name__ == "__main__":
    main(sys.argv[1])
