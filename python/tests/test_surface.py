import dataclasses
import inspect
import re
import subprocess
import sys
import typing

import pytest

import homsense

COMMANDS = ["solve", "calibrate", "align", "register", "link", "check"]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_a_keyword_and_no_other(command):
    usage = subprocess.run([sys.executable, "-m", "homsense", command, "--help"], capture_output=True, text=True, check=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +--([a-z-]+)", usage, re.MULTILINE)} - {"json"}
    parameters = inspect.signature(getattr(homsense, command)).parameters.values()
    assert {p.name for p in parameters if p.kind == p.KEYWORD_ONLY or p.name == "response"} == flags


def part_of(kind):
    while not dataclasses.is_dataclass(kind):
        kind = typing.get_args(kind)[0]
    return kind


@pytest.mark.parametrize("command", [command for command in COMMANDS if command != "align"])  # whose JSON is register's
def test_every_json_field_is_an_attribute(command, checkout):
    paths = re.findall(rf"^json {command} \.(\S+)", (checkout / "surface.txt").read_text(), re.MULTILINE)
    assert len(paths) > 10
    for path in paths:
        kind = inspect.signature(getattr(homsense, command)).return_annotation
        for name in re.sub(r"[\[\]?]", "", path).split("."):
            kind = {field.name: field.type for field in dataclasses.fields(part_of(kind))}[name]
