"""Files for the readers' tests."""


def saved(folder, text, encoding="utf-8"):
    """A file whose name says nothing of its format."""
    path = folder / "input.dat"
    path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
    return path
