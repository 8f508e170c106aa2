"""The manual's programs for an API key run as they are printed."""

import logging
import re
import runpy

import httpx

from tests.reference import ROOT


def test_the_examples_trade_with_a_key(servers, tmp_path, monkeypatch, capsys, caplog):
    caplog.set_level(logging.DEBUG)
    with httpx.Client(base_url=servers.mock("--no-robots").url, trust_env=False) as http:
        login = {"user": "supplier", "password": servers.passwords["supplier"]}
        http.headers["Authorization"] = (
            f"Bearer {http.post('/api/v1/login', json=login).json()['token']}"
        )
        key = http.post("/internal/keys", json={"name": "Example"}).json()["secret"]
    for name, value in {"EMPORION_URL": servers.url, "EMPORION_KEY": key, "no_proxy": "*"}.items():
        monkeypatch.setenv(name, value)

    for page in ("api.md", "sdk.md"):
        examples = re.findall(
            r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S
        )
        (example,) = (each for each in examples if "EMPORION_KEY" in each)
        (tmp_path / "example.py").write_text(example, "utf-8")
        runpy.run_path(str(tmp_path / "example.py"))
        assert capsys.readouterr().out == "valid supplier\n", page
    assert key[:20] not in caplog.text != ""
