"""Run a command-line entry point with every call to another machine stopped before it starts, and written down.

python -m tests.deployment.watched RECORD MODULE ARGUMENTS...
"""

import os
import sys
from importlib import import_module
from pathlib import Path

_LOOKUPS = ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr")
_SENDS = ("socket.connect", "socket.sendto", "socket.sendmsg")


def watch(record):
    def stop(event, arguments):
        if event in _LOOKUPS:
            host = arguments[0]
        elif event in _SENDS and isinstance(arguments[1], tuple):
            host = arguments[1][0]
        else:
            return
        if host != "127.0.0.1":
            with record.open("a") as file:
                print(event, host, file=file)
            raise PermissionError(f"{event} to {host} was stopped")

    os.environ["no_proxy"] = "*"  # or a proxy on loopback would carry the call out
    sys.addaudithook(stop)


if __name__ == "__main__":
    watch(Path(sys.argv.pop(1)))
    import_module(sys.argv.pop(1)).main()
