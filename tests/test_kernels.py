"""No kernel that a test starts, in any process, has a TCP port that another process could take."""

import json
import os
from pathlib import Path

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbformat.v4 import new_code_cell, new_notebook

from tests.support import run_module

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name != "posix", reason="there are no Unix sockets"),
]


def test_kernels_side_by_side_have_sockets_of_their_own_and_leave_none():
    kernels = [start_new_kernel() for _ in range(2)]
    try:
        assert [manager.transport for manager, _ in kernels] == ["ipc", "ipc"]
        folders = {Path(manager.ip).parent for manager, _ in kernels}
        assert [sum(path.is_socket() for path in f.iterdir()) for f in folders] == [5, 5]
        manager, client = kernels[0]
        manager.restart_kernel(now=True)
        client.wait_for_ready(60)
    finally:
        for manager, client in kernels:
            client.stop_channels()
            manager.shutdown_kernel(now=True)
    assert not any(folder.exists() for folder in folders)


def test_a_child_process_inherits_this_even_with_a_deep_temporary_folder(tmp_path, monkeypatch):
    deep = tmp_path / ("deep" * 30)
    deep.mkdir()
    monkeypatch.setenv("TMPDIR", str(deep))
    cell = new_code_cell("import ipykernel; print(ipykernel.get_connection_info())")
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "ask.ipynb")
    run_module("jupyter", "execute", "--inplace", "ask.ipynb", cwd=tmp_path)
    (output,) = nbformat.read(tmp_path / "ask.ipynb", as_version=4).cells[0].outputs
    assert json.loads(output.text)["transport"] == "ipc"
