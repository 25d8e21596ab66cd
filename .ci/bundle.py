"""Makes the offline bundle: one zip archive of pure-Python wheels, which installs itself when run."""

import shutil
import subprocess
import sys
import tempfile
import zipapp
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
# Whatever machine builds the bundle, it must suit a Pi and a laptop.
ANY_MACHINE = ("--only-binary=:all:", "--platform=any", "--implementation=py", "--python-version=3.11")
ALSO = ("tzdata",)  # Windows has no time zone database


def pip(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments], check=True)


def pack(wheels: Path, folder: Path) -> Path:
    version = next(wheels.glob("cgwatch-*.whl")).name.split("-")[1]
    shutil.copy(PROJECT / ".ci" / "install.py", wheels / "__main__.py")
    shutil.copy(PROJECT / ".ci" / "start.py", wheels)
    shutil.copy(PROJECT / "config.example.toml", wheels)
    shutil.copytree(PROJECT / "docs", wheels / "docs")
    folder.mkdir(parents=True, exist_ok=True)
    bundle = folder / f"cgwatch-{version}-bundle.pyz"
    zipapp.create_archive(wheels, bundle)
    return bundle


def main(folder: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        wheels = Path(scratch)
        pip("wheel", "--no-deps", "--wheel-dir", wheels, PROJECT)
        pip("download", *ANY_MACHINE, "--dest", wheels, *wheels.glob("*.whl"), *ALSO)
        print(pack(wheels, Path(folder)))


if __name__ == "__main__":
    main(*sys.argv[1:])
