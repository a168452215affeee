"""The HTTPS server around the routes."""

import contextlib
import json
import socket
import ssl
import tempfile
import threading
import traceback
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import create_pki
from tests.support.pki import usual_key
from tests.support.server import Server
from tests.support.standin.cluster import Cluster
from tests.support.standin.dialects import DIALECTS
from tests.support.standin.flx import generate_variables
from tests.support.standin.routes import dispatch, routes_for
from tests.support.standin.wire import Reply, Request, elastic


@contextlib.contextmanager
def serve(name, *, community=False, initialised=True, documents=None):
    """Run one of DIALECTS on a free port of the loopback interface, and yield its Server.

    `documents`, as {type: content}, are stored in place of the demo's, past every check.
    """
    cluster = Cluster(name, DIALECTS[name], community, initialised, documents or {})
    if cluster.flx:
        generate_variables(cluster)
    with tempfile.TemporaryDirectory(prefix="standin-") as folder:
        pki = create_pki(Path(folder), key_for=usual_key)
        with _Listener(cluster, pki) as listener:
            thread = threading.Thread(target=listener.serve_forever, args=(0.02,), daemon=True)
            thread.start()
            try:
                yield Server(name, f"https://127.0.0.1:{listener.server_address[1]}", pki)
            finally:
                listener.shutdown()
                thread.join()


class _Listener(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self, cluster, pki):
        self.cluster, self.routes = cluster, routes_for(cluster)
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(pki.node_cert, pki.node_key)
        self.tls.load_verify_locations(pki.ca)
        self.tls.verify_mode = ssl.CERT_OPTIONAL
        super().__init__(("127.0.0.1", 0), _Handler)

    def finish_request(self, request, client_address):
        # The handshake runs in the connection's own thread, and a client may well refuse it or hang up.
        request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with contextlib.suppress(OSError), self.tls.wrap_socket(request, server_side=True) as connection:
            super().finish_request(connection, client_address)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def answer(self):
        path, _unused, query = self.path.partition("?")
        content = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        subject = dict(part[0] for part in (self.connection.getpeercert() or {}).get("subject", ()))
        request = Request(
            self.command,
            path,
            dict(parse_qsl(query)),
            self.headers,
            content,
            self.client_address,
            subject.get("commonName"),
        )
        with self.server.cluster.lock:
            reply = self._reply(request)
            plain = isinstance(reply.body, str)
            body = (reply.body if plain else json.dumps(reply.body, ensure_ascii=False)).encode()
        self.send_response(reply.status)
        self.send_header("Content-Type", f"{'text/plain' if plain else 'application/json'}; charset=UTF-8")
        for name, value in {"Content-Length": len(body), **reply.headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = answer

    def _reply(self, request):
        media_type = self.headers.get("Content-Type", "")
        if request.content and "json" not in media_type:
            return Reply(406, {"error": f"Content-Type header [{media_type}] is not supported", "status": 406})
        try:
            return dispatch(self.server.cluster, self.server.routes, request)
        except Reply as reply:
            return reply
        except Exception:
            # Named so that nobody takes it for something a real server does.
            return elastic(500, "stand_in_bug", traceback.format_exc())

    def log_message(self, *arguments):
        pass
