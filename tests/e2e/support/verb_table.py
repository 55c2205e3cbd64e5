"""The rows of protocol/verbs.def, with the macros expanded by the daemon's own HELP."""

import re
from typing import NamedTuple

from harness import SOURCE


class Verb(NamedTuple):
    required: list
    optional: list
    options: dict


def read_verbs(client):
    verbs = {}
    for name in re.findall(r"(?m)^VERB\((\w+),", (SOURCE / "protocol/verbs.def").read_text()):
        client.send(f"HELP {name}")
        usage, _summary, *options = iter(lambda: client.read() or "OK", "OK")
        required, _, optional = usage.removeprefix(f"# {name}").rstrip("]").partition("[")
        options = dict(re.findall(r"(\w+)=(\S+)", " ".join(options)))
        verbs[name] = Verb(required.split(), optional.split(), options)
    return verbs
