"""Working the simulator's keys, and hearing what comes of it."""

# For [input]: a key counts as held almost at once.
QUICK_HOLD = {"hold_ms": 10, "repeat_ms": 0}

# Unshifted and shifted, as on the caps of a US keyboard.
KEY_CAPS = {
    **dict(zip("1234567890", map("".join, zip("1234567890", "!@#$%^&*()")))),
    **{letter: letter + letter.upper() for letter in "abcdefghijklmnopqrstuvwxyz"},
    **{"grave": "`~", "minus": "-_", "equal": "=+", "leftbrace": "[{", "rightbrace": "]}"},
    **{"backslash": "\\|", "semicolon": ";:", "apostrophe": "'\"", "comma": ",<", "dot": ".>"},
    **{"slash": "/?", "space": " "},
}


def strokes(text):
    """The name of the key for each character, and whether it needs Shift."""
    return [next((name, caps.index(each) == 1) for name, caps in KEY_CAPS.items() if each in caps) for each in text]


def events(client, *lines):
    """What this client hears up to and through the lines, but for their OKs."""
    client.send(*lines, "PING")
    heard = []
    for _ in range(len(lines) + 1):
        while (line := client.read()).startswith("EVENT "):
            heard.append(line.removeprefix("EVENT "))
        assert line.startswith("OK"), line
    return heard


def hold(client, name, state="hold", count=1):
    """Keeps the key down until it has reported that state so often."""
    heard = events(client, f"KEY {name} down")
    while sum(event.endswith(f"state={state}") for event in heard) < count:
        heard.append(client.read().removeprefix("EVENT "))
    return heard + events(client, f"KEY {name} up")


def answers(client, keys):
    """Each key is a name; or [name] to hold it; or +name and -name to put it down and up."""
    heard, lines = [], []
    for key in keys.split():
        if key.startswith("["):
            heard += events(client, *lines) + hold(client, key[1:-1])
            lines = []
        else:
            lines.append("KEY " + {"+": f"{key[1:]} down", "-": f"{key[1:]} up"}.get(key[0], key))
    return [event for event in heard + events(client, *lines) if not event.startswith("input ")]


def typing(text):
    """The keys that a keyboard or a scanner sends for it."""
    return " ".join(f"+leftshift {name} -leftshift" if shifted else name for name, shifted in strokes(text))


def focused(daemon):
    """A new client whose layer w has the focus."""
    client = daemon.connect()
    client.ok("SUBSCRIBE input", "LAYER focus=yes w")
    return client
