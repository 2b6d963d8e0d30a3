"""The tests with other writers, on a server that has no transactions."""

import test_writers


class MovingWithoutTransactions(test_writers.Moving):
    flags = ("--standalone",)
