"""A tile server on loopback, which notes what it is asked for."""

import math
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

TILE = b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'


class TileHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.served.append(tuple(map(int, self.path.split("/")[1:])))
        self.send_response(self.server.status)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        self.wfile.write(TILE if self.server.status == 200 else b"")

    def log_message(self, *_):
        pass


class TileServer(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), TileHandler)
        self.served = []
        self.status = 200
        self.url = f"http://127.0.0.1:{self.server_port}/{{z}}/{{x}}/{{y}}"
        threading.Thread(target=self.serve_forever).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def has_served(self, lat, lon):
        x, y = (lon + 180) / 360, (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2
        return any(at == [int(x * 2**zoom), int(y * 2**zoom)] for zoom, *at in self.served)
