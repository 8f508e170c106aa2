"""Bundles of a tiny stand-in for the product, from a folder that stands in for the index."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import distribution

import pytest
from packaging.requirements import Requirement

from emporion_command.bundling.folder import build
from emporion_command.bundling.product import repacked
from emporion_command.bundling.targets import SYSTEMS, targets_of
from emporion_shared.refusals import BadInput
from tests.reference import ROOT

PIP = distribution("pip")
LOCK = f"""# A comment
pip=={PIP.version}
engine==1 ; sys_platform != 'win32'
engine==2 ; sys_platform == 'win32'
colours==1
only-for-tests==1
"""
MAIN = "import engine, sys; print(engine.VERSION, *sys.argv[1:]); sys.exit(7)"


def write_wheel(folder, name, version, files, needs=(), tag="py3-none-any"):
    path, info = folder / f"{name}-{version}-{tag}.whl", f"{name}-{version}.dist-info"
    metadata = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    files = files | {
        f"{info}/METADATA": "\n".join([*metadata, *(f"Requires-Dist: {each}" for each in needs)]),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}",
        f"{info}/RECORD": "",
    }
    with zipfile.ZipFile(path, "w") as archive:
        for member, content in files.items():
            archive.writestr(member, content)
    return path


def product(folder):
    needs = ["engine[pretty]", "only-for-tests; extra == 'dev'"]
    return write_wheel(folder, "emporion", 1, {"emporion_command/__main__.py": MAIN}, needs), LOCK


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("index")
    repacked(PIP, folder)
    needs = ["colours; os_name == 'nt' and extra == 'pretty'"]
    for version, tag in ((1, "py3-none-any"), (2, "cp313-cp313-win_amd64"), (3, "py3-none-any")):
        write_wheel(folder, "engine", version, {"engine.py": f"VERSION = {version}"}, needs, tag)
    write_wheel(folder, "colours", 1, {})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PIP_CONFIG_FILE", os.devnull)
        patch.setenv("PIP_NO_INDEX", "1")
        patch.setenv("PIP_FIND_LINKS", folder.as_uri())
        yield


def start(bundle, home, *arguments):
    return subprocess.run(
        [sys.executable, bundle / "start.py", *arguments],
        env=os.environ | {"EMPORION_HOME": str(home), "PATH": "", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )


@pytest.mark.skipif(os.name == "nt", reason="The stand-in's Windows wheel is for one Python only")
def test_a_bundle_installs_once_wherever_it_is_copied(index, tmp_path):
    build(tmp_path / "made", targets_of([], []), product, print)
    moved = (tmp_path / "made").rename(tmp_path / "δίσκος USB")
    before = sorted(moved.rglob("*"))

    wheel = next(moved.glob("wheels/engine*"))
    whole = wheel.read_bytes()
    wheel.write_bytes(whole[:-9])
    assert f"{wheel} is missing or damaged" in start(moved, tmp_path).stderr
    wheel.write_bytes(whole)

    first = start(moved, tmp_path, "mock", "--at", "D-1 10:45")
    assert (first.returncode, first.stdout) == (7, "1 mock --at D-1 10:45\n")
    assert sorted(moved.rglob("*")) == before
    again = start(moved.rename(tmp_path / "elsewhere"), tmp_path)
    assert ("Installing" in first.stderr, again.stderr, again.stdout) == (True, "", "1\n")


@pytest.mark.skipif(os.name == "nt", reason="It might fit")
def test_a_bundle_for_windows_has_its_wheels_and_says_that_it_does_not_fit(index, tmp_path):
    build(out := tmp_path / "out", targets_of(["windows"], ["3.13"]), product, print)
    assert json.loads((out / "bundle.json").read_text())["targets"][0]["wheels"] == [
        "emporion-1-py3-none-any.whl",
        "colours-1-py3-none-any.whl",
        "engine-2-cp313-cp313-win_amd64.whl",
    ]
    assert b'start.py" %*\r\n' in (out / "Emporion.bat").read_bytes()
    assert (out / "README.txt").read_text("utf-8").count("Python 3.13, Windows (x64)") == 2
    refused = start(out, tmp_path)
    assert refused.returncode == 1
    assert "was made for:\n  - Python 3.13, Windows (x64)" in refused.stderr

    with pytest.raises(BadInput, match=r"(?s)for Python 3\.12, Windows .*engine==2"):
        build(out, targets_of(["windows"], ["3.12"]), product, print)
    assert len(list(out.glob("wheels/*"))) == 4  # the earlier bundle is whole


def test_wrong_options_and_a_folder_in_use_are_refused(tmp_path):
    with pytest.raises(BadInput, match="--platform: amiga is not one of windows"):
        targets_of(["amiga"], [])
    for version in ("3.10", "3.13.1", "latest"):
        with pytest.raises(BadInput, match=f"--python: {version} is not"):
            targets_of([], [version])
    (tmp_path / "thesis.docx").touch()
    with pytest.raises(BadInput, match="holds other files"):
        build(tmp_path, targets_of(["linux"], []), product, print)
    with pytest.raises(BadInput, match=r"thesis\.docx"):
        build(tmp_path / "thesis.docx", targets_of(["linux"], []), product, print)


def test_the_lock_gives_each_target_one_fitting_version_of_every_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    for target in targets_of(list(SYSTEMS), ["3.11", "3.14"]):
        locked = [pin for pin in pins if not pin.marker or pin.marker.evaluate(target.markers)]
        for needed in map(Requirement, project["dependencies"]):
            if needed.marker and not needed.marker.evaluate(target.markers):
                continue
            (pin,) = (each for each in locked if each.name == needed.name.lower())
            assert str(pin.specifier).removeprefix("==") in needed.specifier
