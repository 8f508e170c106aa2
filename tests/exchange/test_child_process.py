import pickle
import subprocess
import sys

import pytest

JOB = pickle.dumps(("check", "a folder", None))


@pytest.mark.parametrize("handed_over", [b"", JOB[:-5]])
def test_a_worker_whose_parent_dies_early_ends_in_silence(handed_over):
    worker = "from emporion_exchange.runtime.child_process import take_job; take_job()"
    ended = subprocess.run([sys.executable, "-c", worker], input=handed_over, capture_output=True)
    assert (ended.returncode, ended.stderr) == (1, b"")
