import socket
import sys

import pytest

from benchmarks.deployment import free_port


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux holds the port.")
def test_a_port_is_held_for_its_server_before_it_starts_and_after_it_ends():
    address = "127.0.0.1", free_port()
    for _ in range(2):
        with socket.socket() as other, pytest.raises(OSError, match="in use"):
            other.bind(address)
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(address)
        with socket.create_server(address) as server:
            assert server.getsockname() == address
