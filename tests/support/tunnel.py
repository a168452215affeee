"""A forward proxy on loopback that tunnels to one test server."""

import select
import socket
import socketserver
import threading
from urllib.parse import urlsplit


class Tunnel(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.destination = urlsplit(server.url).hostname, urlsplit(server.url).port
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.connections = 0
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()


class _Handler(socketserver.StreamRequestHandler):
    def handle(self):
        while self.rfile.readline().strip():
            pass
        self.server.connections += 1
        self.wfile.write(b"HTTP/1.1 200 Connected\r\n\r\n")
        with socket.create_connection(self.server.destination) as upstream:
            other = {self.connection: upstream, upstream: self.connection}
            while ready := select.select(list(other), [], [], 30)[0]:
                data = ready[0].recv(65536)
                if not data:
                    return
                other[ready[0]].sendall(data)
