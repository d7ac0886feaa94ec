"""The profiles that come with Taktline, by name."""

from functools import cache
from pathlib import Path

from app.files.profiles.model import Profile, parsed


@cache
def shipped() -> dict[str, Profile]:
    paths = sorted((Path(__file__).parent / "profiles").glob("*.json"))
    return {path.stem: parsed(path.read_bytes()) for path in paths}
