import gc


def collect_seldom() -> None:
    """Orders are many, live long and hold no cycles, so collecting often only costs time.

    The two young generations are kept small, since orders wait while one is looked through.
    """
    gc.freeze()
    gc.set_threshold(2000, 1, 10_000)
