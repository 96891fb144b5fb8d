"""Credentials from an authority of our own, and stand-ins on loopback for Apple's push, an iPhone and Google."""

import base64
import contextlib
import io
import ipaddress
import json
import socketserver
import ssl
import threading
import zipfile
from datetime import UTC, datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from h2 import events
from h2.config import H2Configuration
from h2.connection import H2Connection

from shared.runtime import aws
from shared.runtime.settings import settings
from tests.support.shop import new_id, ok

PASS_TYPE, TEAM, ISSUER_ID = "pass.com.example.loyalty", "A1B2C3D4E5", "3388000000012345678"
ROOT, INTERMEDIATE, HOLDER = "CN=Test root", "CN=Test relations,OU=G4", f"UID={PASS_TYPE},CN=Pass,OU={TEAM}"
ACCOUNT = "passes@project.iam.gserviceaccount.example"
LONG_AGO, FAR_OFF = datetime(2020, 1, 1, tzinfo=UTC), datetime(2090, 1, 1, tzinfo=UTC)


@cache
def key_of(name):
    return rsa.generate_private_key(65537, 2048)


def certificate(subject, issuer, until=FAR_OFF):
    names, public = map(x509.Name.from_rfc4514_string, (issuer, subject)), key_of(subject).public_key()
    made = x509.CertificateBuilder(*names, public, x509.random_serial_number())
    made = made.not_valid_before(LONG_AGO).not_valid_after(until)
    is_authority = subject in (ROOT, INTERMEDIATE)
    uses = x509.KeyUsage(True, False, False, False, False, is_authority, is_authority, False, False)
    for extension in (
        x509.BasicConstraints(is_authority, None),
        uses,
        x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]),
        x509.SubjectKeyIdentifier.from_public_key(public),
        x509.AuthorityKeyIdentifier.from_issuer_public_key(key_of(issuer).public_key()),
    ):
        made = made.add_extension(extension, isinstance(extension, x509.BasicConstraints))
    return made.sign(key_of(issuer), hashes.SHA256())


def pem(*parts):
    plain = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    return "".join(
        (
            part.public_bytes(serialization.Encoding.PEM)
            if isinstance(part, x509.Certificate)
            else part.private_bytes(serialization.Encoding.PEM, *plain)
        ).decode()
        for part in parts
    )


def apple_pem(until=None, holder=HOLDER):
    leaf = certificate(holder, INTERMEDIATE, until or FAR_OFF)
    return pem(key_of(holder), leaf, certificate(INTERMEDIATE, ROOT))


def google_json(**more):
    return json.dumps({"type": "service_account", "client_email": ACCOUNT, "private_key": pem(key_of(ACCOUNT)), **more})


def store(**values):
    """As an operator would by hand. None deletes."""
    for name, value in values.items():
        path = f"{settings().secrets_path}/_wallet/{name}"
        if value:
            aws.ssm().put_parameter(Name=path, Value=value, Type="SecureString", Tier="Advanced", Overwrite=True)
        else:
            aws.ssm().delete_parameter(Name=path)


def claims_of(jwt):
    """Only if the service account has signed it."""
    header, claims, signature = (base64.urlsafe_b64decode(part + "==") for part in jwt.split("."))
    key_of(ACCOUNT).public_key().verify(signature, jwt.rpartition(".")[0].encode(), padding.PKCS1v15(), hashes.SHA256())
    assert (json.loads(header)["alg"], json.loads(claims)["iss"]) == ("RS256", ACCOUNT)
    return json.loads(claims)


def files_of(response):
    assert (response.status_code, response.headers["content-type"]) == (200, "application/vnd.apple.pkpass")
    with zipfile.ZipFile(io.BytesIO(response.content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def pass_in(response):
    return json.loads(files_of(response)["pass.json"])


def fields_of(described):
    return {field["key"]: field["value"] for fields in described["storeCard"].values() for field in fields}


class IPhone:
    """It knows only what the pass says."""

    def __init__(self, shop, member):
        self.http, self.id, self.push_token = shop.http, new_id(), new_id() + new_id()
        self.held, self.tag, self.modified = pass_in(shop.admin("GET", f"/members/{member.id}/wallet/apple")), None, ""
        base, kind, serial = (self.held[name] for name in ("webServiceURL", "passTypeIdentifier", "serialNumber"))
        self.list_url = f"{base}/v1/devices/{self.id}/registrations/{kind}"
        self.registration_url, self.pass_url = f"{self.list_url}/{serial}", f"{base}/v1/passes/{kind}/{serial}"
        self.headers = {"Authorization": f"ApplePass {self.held['authenticationToken']}"}

    def register(self):
        return self.http.post(self.registration_url, json={"pushToken": self.push_token}, headers=self.headers)

    def fetch(self):
        return self.http.get(self.pass_url, headers=self.headers | {"If-Modified-Since": self.modified})

    def sync(self):
        """What it does on a push. Says whether it got a new pass."""
        listed = self.http.get(self.list_url, params={"passesUpdatedSince": self.tag} if self.tag else None)
        if listed.status_code == 204:
            return False
        assert ok(listed)["serialNumbers"] == [self.held["serialNumber"]]
        self.tag, fetched = listed.json()["lastUpdated"], self.fetch()
        self.held, self.modified = pass_in(fetched), fetched.headers["last-modified"]
        return True


class ApplePush(socketserver.ThreadingTCPServer):
    """HTTP/2 only, and only for a client with a certificate. `answers` has a status and a reason by push token."""

    daemon_threads = True

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _PushHandler)
        self.url, self.pushed, self.answers = f"https://127.0.0.1:{self.server_address[1]}", [], {}
        self.root_file, own = folder / "root.pem", folder / "server.pem"
        self.root_file.write_text(pem(certificate(ROOT, ROOT)))
        own.write_text(pem(key_of("CN=Push"), certificate("CN=Push", ROOT)))
        self.tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=self.root_file)
        self.tls.verify_mode = ssl.CERT_REQUIRED
        self.tls.load_cert_chain(own)
        self.tls.set_alpn_protocols(["h2"])


class _PushHandler(socketserver.BaseRequestHandler):
    def handle(self):
        with contextlib.suppress(OSError), self.server.tls.wrap_socket(self.request, server_side=True) as line:
            connection = H2Connection(H2Configuration(client_side=False, header_encoding="utf-8"))
            connection.initiate_connection()
            topic = dict(pair for (pair,) in line.getpeercert()["subject"])["userId"]
            while line.selected_alpn_protocol() == "h2" and (received := line.recv(65536)):
                for event in connection.receive_data(received):
                    if isinstance(event, events.RequestReceived):
                        headers = dict(event.headers)
                    elif isinstance(event, events.DataReceived):
                        assert (headers[":method"], headers["apns-topic"], event.data) == ("POST", topic, b"{}")
                        self.server.pushed.append(token := headers[":path"].removeprefix("/3/device/"))
                        status, reason = self.server.answers.get(token, (200, None))
                        if not status:
                            return
                        connection.send_headers(event.stream_id, [(":status", str(status))], end_stream=not reason)
                        if reason:
                            connection.send_data(event.stream_id, json.dumps({"reason": reason}).encode(), True)
                line.sendall(connection.data_to_send())


class Google(ThreadingHTTPServer):
    """`script` holds the statuses with which the next calls to the API fail."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _GoogleHandler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.kept, self.calls, self.script, self.tokens = {"loyaltyClass": {}, "loyaltyObject": {}}, [], [], []

    def save(self, url):
        """What a guest's tap does. It makes what is missing, and changes nothing that is there."""
        claims = claims_of(url.removeprefix("https://pay.google.com/gp/v/save/"))
        assert (claims["aud"], claims["typ"]) == ("google", "savetowallet")
        for kind, listed in (("loyaltyClass", "loyaltyClasses"), ("loyaltyObject", "loyaltyObjects")):
            (resource,) = claims["payload"][listed]
            assert self.insert(kind, resource) in (200, 409)
        return self.kept["loyaltyObject"][resource["id"]]

    def insert(self, kind, resource):
        needed = {"issuerName", "programName", "programLogo", "reviewStatus"} if kind == "loyaltyClass" else {"state"}
        if not (needed <= resource.keys() and resource["id"].startswith(f"{ISSUER_ID}.")):
            return 400
        if kind == "loyaltyObject" and resource["classId"] not in self.kept["loyaltyClass"]:
            return 404
        return 200 if self.kept[kind].setdefault(resource["id"], resource) is resource else 409


def _patched(kept, changes):
    for name, value in changes.items():
        if value is None:
            kept.pop(name, None)
        elif isinstance(value, dict):
            _patched(kept.setdefault(name, {}), value)
        else:
            kept[name] = value


class _GoogleHandler(BaseHTTPRequestHandler):
    def do_POST(self):
        google, body = self.server, self.rfile.read(int(self.headers["content-length"])).decode()
        if self.path == "/token":
            form = parse_qs(body)
            claims = claims_of(form["assertion"][0])
            assert form["grant_type"] == ["urn:ietf:params:oauth:grant-type:jwt-bearer"]
            assert (claims["aud"], claims["exp"] - claims["iat"]) == (f"{google.url}/token", 3600)
            assert claims["scope"] == "https://www.googleapis.com/auth/wallet_object.issuer"
            google.tokens.append(new_id())
            return self.answer(200, {"access_token": google.tokens[-1], "expires_in": 3600})
        kind, _, resource_id = self.path.removeprefix("/v1/").partition("/")
        google.calls.append(f"{self.command} {kind}")
        if google.script:
            return self.answer(google.script.pop(0))
        if self.headers["authorization"].removeprefix("Bearer ") not in google.tokens:
            return self.answer(401)
        if self.command == "POST":
            return self.answer(google.insert(kind, json.loads(body)))
        if kept := google.kept[kind].get(resource_id):
            _patched(kept, json.loads(body))
        return self.answer(200 if kept else 404)

    do_PATCH = do_POST  # noqa: N815

    def answer(self, status, document=None):
        body = json.dumps(document or {}).encode()
        self.send_response(status)
        self.send_header("content-length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
