"""Builds the Go command into a wheel, and puts its source into a source archive.

GOOS and GOARCH choose the platform. HOMSENSE_VERSION, such as v1.2.0, names the release, and HOMSENSE_NOTICES a file of licences to carry.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

RELEASE = os.environ.get("HOMSENSE_VERSION", "v0.0.0")
VERSION = RELEASE.removeprefix("v")

# The command is static, so any Linux will do. The Go release sets the oldest macOS.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}

GO_FOLDERS = ["cmd", "internal", "calibrate", "link", "register", "sense", "theory"]


class CommandHook(BuildHookInterface):  # type: ignore[type-arg, unused-ignore]
    """Adds the command, or its source, to what hatchling packs."""

    scratch: tempfile.TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            module = self.module()
            for path in [*module.glob("*.go"), module / "go.mod", module / "go.sum", *(module / name for name in GO_FOLDERS)]:
                build_data["force_include"][str(path)] = f"go/{path.name}"
            return
        self.scratch = tempfile.TemporaryDirectory()
        system, processor = self.go("env", "GOOS", "GOARCH").split()
        name = "homsense.exe" if system == "windows" else "homsense"
        command = Path(self.scratch.name, name)
        stamp = f"-s -w -X github.com/homsense/homsense/internal/app/cli.release={RELEASE}"
        self.go("build", "-trimpath", "-buildvcs=false", "-ldflags", stamp, "-o", str(command), "./cmd/homsense")
        build_data["force_include"][str(command)] = f"homsense/bin/{name}"
        if "HOMSENSE_NOTICES" in os.environ:
            build_data["force_include"][os.environ["HOMSENSE_NOTICES"]] = "homsense/bin/THIRD-PARTY.txt"
        build_data["pure_python"] = False
        platform = PLATFORMS.get(f"{system}/{processor}")
        if platform:
            build_data["tag"] = f"py3-none-{platform}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.scratch:
            self.scratch.cleanup()

    def module(self) -> Path:
        """Returns the folder of the Go source: inside a source archive, or around this one in a checkout."""
        for folder in (Path(self.root, "go"), Path(self.root).parent):
            if (folder / "go.mod").is_file():
                return folder
        raise RuntimeError("the Go source of homsense is missing: build in a whole checkout, or install a wheel")

    def go(self, *arguments: str) -> str:
        if not shutil.which("go"):
            raise RuntimeError("building homsense needs Go, from https://go.dev/dl/; a released wheel does not")
        environment = {**os.environ, "CGO_ENABLED": "0"}
        return subprocess.run(["go", *arguments], cwd=self.module(), env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout
