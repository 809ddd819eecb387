# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

"""What one serial batch of a play leaves for the next. Registered variables reach only the batch's own hosts."""

from __future__ import annotations

import json
import os
import tempfile
from hashlib import sha256
from pathlib import Path

from ansible import constants


def digest(*values):
    return sha256(repr(values).encode(errors="replace")).hexdigest()


def write_json(file, value):
    with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as partial:
        json.dump(value, partial)
    os.replace(partial.name, file)


class PlayMemo:
    def __init__(self, task, *key):
        # Only its user can read this folder, and Ansible deletes it on exit.
        self._file = Path(constants.DEFAULT_LOCAL_TMP) / f"pcepkit-{digest(task.get_play()._uuid, *key)}.json"

    def read(self):
        return json.loads(self._file.read_text()) if self._file.exists() else None

    def write(self, value):
        write_json(self._file, value)
