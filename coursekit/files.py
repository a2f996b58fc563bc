"""Writing a file so that a crash leaves either the old version or the new one."""

import os
import sys
import tempfile
from pathlib import Path

IN_BROWSER = sys.platform == "emscripten"


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    if IN_BROWSER:  # Its storage takes a file whole, when the file is closed.
        path.write_bytes(data)
        return
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".writing-") as folder:
        draft = Path(folder, path.name)
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
