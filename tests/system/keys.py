"""Key files for daemons."""

import base64
import os


def new_key():
    return base64.b64encode(os.urandom(32)).decode() + "\n"


def write_keys(path, *keys):
    path.write_text("".join(keys))
    path.chmod(0o600)
    return path
