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


def explained(error: OSError) -> str:
    """The system's error, with advice where Windows refuses to replace a file that is open."""
    # A failed move names its source first. The user knows only the file that was to be replaced.
    paths = [str(path) for path in (error.filename, error.filename2) if path]
    path = next((each for each in reversed(paths) if Path(each).exists()), error.filename)
    if not path:
        return str(error)
    message = f"{path}: {error.strerror}"
    if not isinstance(error, PermissionError):
        return message
    return (
        f"{message.rstrip('.')}. If it, or a file inside it, is open in a spreadsheet or another "
        "program, close it there and run the command again."
    )
