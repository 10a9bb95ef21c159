"""``multiprocessing.Manager`` over named pipes, since the sandbox lets no socket be opened."""

import os
from multiprocessing import connection
from pathlib import Path
from typing import Any

_NAME_BYTES = 16


class _Pipes(connection.Connection):
    """Two pipes that serve as one two-way connection."""

    def __init__(self, incoming: int, outgoing: int) -> None:
        super().__init__(incoming)
        self._outgoing = outgoing

    def _send(self, data: bytes, write: Any = None) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(self._outgoing, rest) :]

    def _close(self, close: Any = os.close) -> None:
        close(self.fileno())
        close(self._outgoing)


class _Listener:
    """A pipe on which each client sends the name of a pair of its own."""

    def __init__(self, address: str) -> None:
        self._address, self._last_accepted = address, None
        os.mkfifo(address)
        self._calls = os.open(address, os.O_RDWR)

    def accept(self) -> _Pipes:
        pair = f"{self._address}.{os.read(self._calls, _NAME_BYTES).decode()}"
        return _Pipes(os.open(f"{pair}.up", os.O_RDONLY), os.open(f"{pair}.down", os.O_WRONLY))

    def close(self) -> None:
        os.close(self._calls)
        Path(self._address).unlink(missing_ok=True)


def _connect(address: str) -> _Pipes:
    name = os.urandom(_NAME_BYTES // 2).hex()
    up, down = Path(f"{address}.{name}.up"), Path(f"{address}.{name}.down")
    calls = os.open(address, os.O_WRONLY | os.O_NONBLOCK)  # fails if nobody listens
    try:
        os.mkfifo(up)
        os.mkfifo(down)
        os.write(calls, name.encode())
        outgoing = os.open(up, os.O_WRONLY)
        return _Pipes(os.open(down, os.O_RDONLY), outgoing)
    finally:
        os.close(calls)
        up.unlink(missing_ok=True)
        down.unlink(missing_ok=True)


def use_pipes() -> None:
    """Have ``multiprocessing`` use pipes wherever it would use a socket in the file system."""
    module: Any = connection
    listen, connect = module.SocketListener, module.SocketClient
    module.SocketListener = lambda address, *more: (
        _Listener(address) if isinstance(address, str) else listen(address, *more)
    )
    module.SocketClient = lambda address: (
        _connect(address) if isinstance(address, str) else connect(address)
    )
