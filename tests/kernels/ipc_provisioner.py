"""Starts each of the tests' kernels on Unix sockets, in a folder of its own.

Jupyter picks a kernel's five TCP ports by binding and closing them, and the kernel binds them again
a second or more later. Any other process may be given one in between. The kernel then dies, or
hangs until its client gives up after 60 s.

A setting would not do: myst-nb, a bare nbclient and `heatlab book --serve` read no Jupyter
settings. But all of them take the default provisioner from the environment, which conftest.py sets.
"""

import tempfile

from jupyter_client.provisioning import LocalProvisioner


class IPCProvisioner(LocalProvisioner):
    _folder = None

    async def pre_launch(self, **kwargs):
        if self._folder is None:  # a restarted kernel keeps its address
            # Not in TMPDIR, which may be deep: a socket's path has room for about 100 bytes.
            self._folder = tempfile.TemporaryDirectory(prefix="kernel-", dir="/tmp")
        manager = self.parent
        manager.transport, manager.cache_ports = "ipc", False
        manager.ip = f"{self._folder.name}/socket"
        return await super().pre_launch(**kwargs)

    async def cleanup(self, restart=False):
        await super().cleanup(restart)
        if self._folder and not restart:
            self._folder.cleanup()
            self._folder = None
