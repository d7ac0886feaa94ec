"""The files that hold compiled kernels.

numba's own layout is an index that numbers its data files, written without a lock or a check. Two processes
can give one number to different code, and a file that a power cut has emptied raises at every start. Here
each file is named by its key and carries a checksum, so whatever is not whole is just compiled again.
"""

import hashlib
import pickle
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.serialize import dumps

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CacheFiles:
    """Takes the place of numba's IndexDataCacheFile for one kernel. A key is a signature and a processor."""

    def __init__(self, directory: Path, kernel: str) -> None:
        self._directory = directory
        self._kernel = kernel

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(pickled).digest() != checksum:
            return None
        stored_key, code = pickle.loads(pickled)
        # Two types may print alike.
        return code if stored_key == key else None

    def save(self, key: Any, code: Any) -> None:
        """On a full disk the kernel is only not kept."""
        pickled = dumps((key, code))  # type: ignore[no-untyped-call, unused-ignore]
        draft = self._directory / f"{uuid.uuid4().hex}.draft"
        with suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        return self._directory / f"{self._kernel}.{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc"
