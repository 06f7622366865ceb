"""Servers for the tests and the benchmark of URLs. Each listens on loopback only."""

import contextlib
import copy
import http.server
import os
import re
import shutil
import socket
import ssl
import subprocess
import threading
import time
from pathlib import Path

SECRET = "s3cr3t"  # The password or token, which no output may show.
UNPACKED = Path(__file__).resolve().parents[3] / "build" / "servers" / "usr"  # By ./quickstart test.


def server_program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:{UNPACKED}/bin:{UNPACKED}/sbin")


def listening_socket():
    return socket.create_server(("127.0.0.1", 0), backlog=100)


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def make_certificate(folder):
    """For 127.0.0.1, and its own authority."""
    options = "-x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=127.0.0.1"
    more = "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out certificate.pem"
    subprocess.run(["openssl", "req", *options.split(), *more.split()], cwd=folder, check=True, capture_output=True)
    return folder / "certificate.pem"


@contextlib.contextmanager
def nginx(files, scratch, locations=""):
    """Gives the URLs of the folder over HTTP and over HTTPS. In `locations`, PLAIN stands for the first."""
    make_certificate(scratch)
    with listening_socket() as plain, listening_socket() as secure:
        ports = [listener.getsockname()[1] for listener in (plain, secure)]
    urls = f"http://127.0.0.1:{ports[0]}", f"https://127.0.0.1:{ports[1]}"
    temporary = "".join(f"{kind}_temp_path .;" for kind in ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"])
    (scratch / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid nginx.pid; events {{}}
        http {{
          {temporary} sendfile on; access_log off;
          server {{
            listen 127.0.0.1:{ports[0]}; listen 127.0.0.1:{ports[1]} ssl; root {files};
            ssl_certificate certificate.pem; ssl_certificate_key key.pem; {locations.replace("PLAIN", urls[0])}
          }}
        }}""")
    with running([server_program("nginx"), "-p", scratch, "-c", "nginx.conf", "-e", "error.log"]) as process:
        while not (scratch / "nginx.pid").exists():  # Written once it listens.
            assert process.poll() is None, (scratch / "error.log").read_text()
            time.sleep(0.01)
        yield urls


def answers(port):
    with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=60) as probe:
        probe.sendall(b"HEAD /xrootd.cfg HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n")
        return probe.recv(4) == b"HTTP"
    return False


@contextlib.contextmanager
def xrootd(files):
    """Now and then, the server crashes in getenv while its own threads set it up. So it gets three tries."""
    for _ in range(3):
        with started_xrootd(files) as port:
            if answers(port):
                yield f"root://127.0.0.1:{port}/"
                return
    raise AssertionError((files / "xrootd.log").read_text())


@contextlib.contextmanager
def started_xrootd(files):
    """Gives the port on which it serves the folder, over HTTP too.

    Anyone must be able to read and write the folder, since the server refuses to run as root.
    """
    with listening_socket() as listener:
        port = listener.getsockname()[1]
        settings = ["xrd.protocol http libXrdHttp.so", "all.export / r/o"]
        settings += [f"{name} {files}" for name in ["oss.localroot", "all.adminpath", "all.pidpath"]]
        (files / "xrootd.cfg").write_text("\n".join([*settings, ""]))
        # It has no option for the address, but takes over a socket as systemd hands it on.
        script = f'exec 3<&{listener.fileno()}; LISTEN_FDS=1 LISTEN_PID=$$ exec "$@"'
        command = ["bash", "-c", script, "-", server_program("xrootd"), "-I", "v4", "-p", str(port), "-c", "xrootd.cfg"]
        command += ["-l", "xrootd.log", *(["-R", "nobody"] if os.geteuid() == 0 else [])]
        with running(command, cwd=files, pass_fds=[listener.fileno()]):
            listener.close()
            yield port


class RangeHandler(http.server.BaseHTTPRequestHandler):
    """Serves `server.content` as it should. A test overrides a step of that."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_GET(self):
        self.ranges = [(int(a), int(b) + 1) for a, b in re.findall(r"(\d+)-(\d+)", self.headers["Range"] or "")]
        with self.server.lock:
            self.number = len(self.server.requests)
            self.server.requests.append(copy.copy(self))
        self.content, self.more_headers = self.server.content, {}
        with contextlib.suppress(ConnectionError):
            self.answer()

    def answer(self):
        size = len(self.content)
        parts = [(f"bytes {a}-{min(b, size) - 1}/{size}", self.content[a:b]) for a, b in self.ranges]
        if not parts:
            return self.reply(200, {}, self.content)
        if len(parts) == 1:
            return self.reply(206, {"Content-Range": parts[0][0]}, parts[0][1])
        body = b"".join(f"\r\n--edge\r\ncontent-range: {place}\r\n\r\n".encode() + data for place, data in parts)
        self.reply(206, {"Content-Type": 'multipart/byteranges; boundary="edge"'}, body + b"\r\n--edge--\r\n")

    def reply(self, status, headers, body=b""):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers | self.more_headers).items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.send_body(body)

    def send_body(self, body):
        self.wfile.write(body)


@contextlib.contextmanager
def python_server(content, certificates=None, **steps):
    """Gives a server with a `url` and a list of `requests`. The steps replace methods of RangeHandler."""
    handler = type("Handler", (RangeHandler,), steps)
    kind = type("Server", (http.server.ThreadingHTTPServer,), {"request_queue_size": 100, "handle_error": lambda *_: 0})
    with kind(("127.0.0.1", 0), handler) as server:
        server.content, server.requests, server.lock = content, [], threading.Lock()
        server.url = f"http://127.0.0.1:{server.server_port}"
        if certificates:  # The folder of make_certificate().
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificates / "certificate.pem", certificates / "key.pem")
            server.socket = context.wrap_socket(server.socket, server_side=True)
            server.url = server.url.replace("http", "https")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
