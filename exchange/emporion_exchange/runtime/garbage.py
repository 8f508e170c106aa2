import gc


def collect_seldom() -> None:
    """Orders are many, live long and hold no cycles, so collecting often only costs time."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
