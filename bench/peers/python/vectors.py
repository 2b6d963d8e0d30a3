"""Faiss's side of the row "vectors". See sides/vectors.cpp."""

import json
import statistics
import sys
import time

import faiss
import numpy as np

DIMENSIONS = 384
VECTORS_PER_BATCH = 20_000
QUERIES = 21


def vectors_of(first: int, end: int) -> "np.typing.NDArray[np.float32]":
    bits = np.arange(first * DIMENSIONS, end * DIMENSIONS, dtype=np.uint32) * 0x9E37_79B1
    bits = (bits ^ bits >> 15) * 0x85EB_CA6B
    bits = (bits ^ bits >> 13) * 0xC2B2_AE35
    return ((bits >> 16).astype(np.float32) / 65_536 - 0.5).reshape(-1, DIMENSIONS)


def search(index: "faiss.Index", size: int, threads: int) -> tuple[list[float], int]:
    faiss.omp_set_num_threads(threads)
    index.search(vectors_of(0, 1), 10)
    seconds = []
    check = 0
    for number in range(size, size + QUERIES):
        query = vectors_of(number, number + 1)
        start = time.perf_counter()
        _, hits = index.search(query, 10)
        seconds.append(time.perf_counter() - start)
        check += int(hits.sum())
    return seconds, check


def main(size: int) -> None:
    index = faiss.IndexFlatIP(DIMENSIONS)
    for first in range(0, size, VECTORS_PER_BATCH):
        index.add(vectors_of(first, min(first + VECTORS_PER_BATCH, size)))

    # Threads can cost a single query more than they gain, so Faiss gets the better of the two.
    runs = [search(index, size, threads) for threads in {1, faiss.omp_get_max_threads()}]
    seconds, check = min(runs, key=lambda run: statistics.median(run[0]))
    print(json.dumps({"operations": 1, "seconds": seconds, "check": check}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
