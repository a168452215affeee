"""An HTTPS proxy on loopback that records requests to a test server and spoils the ones it is told to."""

import base64
import contextlib
import json
import socket
import ssl
import threading
import time
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.server import ADMIN_CERT

REPLIES = {
    "starting": (503, "Search Guard not initialized (SG11)."),
    "busy": (429, '{"error": {"reason": "rejected execution"}}'),
    "bad_gateway": (502, "<html><body>Bad Gateway</body></html>"),
    "page": (200, "<html><body>Please sign in</body></html>"),
    "page_not_found": (404, "<html><body>Not Found</body></html>"),
    "redirect": (302, ""),
    "too_large": (413, "<html><body>Request Entity Too Large</body></html>"),
    "page_forbidden": (403, "<html><body>Forbidden</body></html>"),
    "forbidden": (403, '{"error": {"type": "security_exception", "reason": "no permissions"}, "status": 403}'),
    "accepted": (200, '{"status": "OK", "message": "Resource updated."}'),
    "no_route": (405, '{"error": "Incorrect HTTP method", "status": 405}'),
    "error_before": (500, '{"status": "INTERNAL_SERVER_ERROR", "message": "Error java.io.IOException: no disk"}'),
    "error_after": (500, '{"status": "INTERNAL_SERVER_ERROR", "message": "Error: a node failed to reload"}'),
    "unreadable": (500, '{"error": {"reason": "Timeout after 5SECONDS while retrieving configuration for [ROLES]"}}'),
    "page_not_allowed": (405, "<html><body>405 Not Allowed</body></html>"),
    "timeout_after": (504, "<html><body>Gateway Timeout</body></html>"),
}
# How the answer starts, what it goes on with, and the pause in between.
ENDLESS = {
    "trickling_head": (b"HTTP/1.1 200 OK\r\nX-Slow: ", b"a", 0.1),
    "trickling_body": (b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{}", b" ", 0.1),
    "flood": (b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{}", b" " * (1 << 20), 0),
}
# With these, the request reaches the server all the same.
ARRIVING = ("drop_after", "hang_after", "cut_off", "error_after", "timeout_after")


@dataclass
class Request:
    method: str
    path: str
    body: object
    user: str | None = None
    fault: str | None = None

    @property
    def is_write(self):
        is_rehearsal = "sgops_rehearsal" in str(self.body) or "999999999.0" in str(self.body)
        return self.method != "GET" and not is_rehearsal and not self.path.endswith("/_search")


class FaultProxy:
    def __init__(self, server, pki=None, demands_certificate=False, client_ca=None):
        self._client_ca = client_ca or server.pki.ca
        self._verify_mode = ssl.CERT_REQUIRED if demands_certificate else ssl.CERT_OPTIONAL
        self.server = server
        self._pki = pki or server.pki
        self.requests = []
        self.connections = 0
        # Given a request, names a fault or returns None.
        self.choose = lambda request: None
        # Given a request and the text of its answer, returns the text to pass on.
        self.rewrite = lambda request, text: text
        self._closing = threading.Event()

    def spoil(self, fault, times=1, when=lambda request: request.is_write):
        def choose(request):
            spoiled = sum(1 for earlier in self.requests if earlier.fault)
            return fault if when(request) and spoiled < times else None

        self.requests.clear()
        self.choose = choose

    @property
    def writes(self):
        return [request for request in self.requests if request.is_write]

    def __enter__(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self._pki.node_cert, self._pki.node_key)
        context.load_verify_locations(self._client_ca)
        context.verify_mode = self._verify_mode
        self._listener = _QuietServer(("127.0.0.1", 0), _Handler)
        self._listener.socket = context.wrap_socket(self._listener.socket, True, do_handshake_on_connect=False)
        self._listener.proxy = self
        self.url = f"https://127.0.0.1:{self._listener.server_port}"
        threading.Thread(target=self._listener.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *exception):
        self._closing.set()
        self._listener.shutdown()
        self._listener.server_close()

    def hang(self):
        self._closing.wait(60)


class _QuietServer(ThreadingHTTPServer):
    request_queue_size = 64

    def handle_error(self, request, client_address):
        """Clients hang up on spoiled answers."""


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        self.server.proxy.connections += 1
        super().setup()

    def relay(self):
        proxy = self.server.proxy
        data = self.rfile.read(int(self.headers.get("Content-Length") or 0))
        request = Request(self.command, self.path, json.loads(data) if data else None, self._user())
        request.fault = fault = proxy.choose(request)
        proxy.requests.append(request)
        answer = self._forward(request) if fault is None or fault in ARRIVING else None
        if fault in REPLIES:
            self._reply(REPLIES[fault][0], REPLIES[fault][1].encode())
        elif fault is None:
            self._reply(answer.status_code, proxy.rewrite(request, answer.content.decode()).encode())
        else:
            if fault == "cut_off":
                self._reply(answer.status_code, answer.content, length=len(answer.content) // 2)
            if fault in ENDLESS:
                self._never_finish(*ENDLESS[fault])
            if fault.startswith("hang"):
                proxy.hang()
            self.close_connection = True
            with contextlib.suppress(OSError):
                self.connection.shutdown(socket.SHUT_RDWR)

    do_GET = do_PUT = do_POST = do_PATCH = do_DELETE = relay

    def _user(self):
        scheme, _unused, encoded = self.headers.get("Authorization", "").partition(" ")
        return base64.b64decode(encoded).decode().partition(":")[0] if scheme == "Basic" else None

    def _forward(self, request):
        headers = {name: self.headers[name] for name in ("Authorization", "Accept") if name in self.headers}
        subject = (self.connection.getpeercert() or {}).get("subject", ())
        login = ADMIN_CERT if (("commonName", "admin"),) in subject else None
        return self.server.proxy.server.request(
            request.method, request.path, request.body, login=login, headers=headers
        )

    def _reply(self, status, body, length=None):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if status == 302:
            self.send_header("Location", f"{self.server.proxy.url}/elsewhere")
        self.end_headers()
        self.wfile.write(body[:length])

    def _never_finish(self, start, more, pause):
        self.wfile.write(start)
        for _unused in range(300):
            self.wfile.write(more)
            time.sleep(pause)

    def log_message(self, *arguments):
        pass
