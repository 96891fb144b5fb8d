"""Run as a script, with an import path and a question. It prints the answer as JSON, and sends nothing anywhere."""

import ast
import hashlib
import importlib
import json
import sys
from datetime import date
from pathlib import Path

IMPORT_PATH = json.loads(sys.argv[1])
sys.path[:0] = IMPORT_PATH


def imports():
    """Every module of ours, and whatever any of them imports, also inside a function."""
    compiled, imported = [], []
    sys.addaudithook(lambda event, given: event == "compile" and compiled.append(str(given[1])))
    root = Path(IMPORT_PATH[0])
    for package in ("functions", "shared"):
        for file in (root / package).rglob("*.py"):
            own = ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
            named = [own]
            for node in ast.walk(ast.parse(file.read_bytes())):
                if isinstance(node, ast.Import):
                    named += [alias.name for alias in node.names]
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    named.append(node.module)
            imported += [importlib.import_module(name).__name__ for name in named if not name.startswith("types_boto3")]
    return {"imported": imported, "compiled": [file for file in compiled if file.startswith(tuple(IMPORT_PATH))]}


def handlers():
    from functions.catalogue import FUNCTIONS, load_handler

    return [function.name for function in FUNCTIONS if load_handler(function)]


def tills():
    from functions.catalogue import FUNCTIONS, load_handler

    return [function.name for function in FUNCTIONS if function.serves_tills and load_handler(function)]


def passes():
    """The compiled libraries at work: a signature, and a JPEG that becomes a logo."""
    import io

    from cryptography.hazmat.primitives.asymmetric import rsa
    from PIL import Image

    from shared.services.wallet import google_account, pictures, uploads

    Image.new("RGB", (60, 20)).save(file := io.BytesIO(), "JPEG")
    logo = pictures.wide(uploads.as_logo(file.getvalue()), "#ffffff", 160, 50)
    jwt = google_account.Issuer("1", "a", rsa.generate_private_key(65537, 2048)).jwt({})
    return [*Image.open(io.BytesIO(logo)).size, len(jwt.rpartition(".")[2])]


def sdk(*services):
    import botocore.session

    session = botocore.session.get_session()
    return {service: _service(session, service) for service in services}


def _service(session, service):
    loader, resolver = session.get_component("data_loader"), session._get_internal_component("endpoint_resolver")
    partitions = loader.load_data("partitions")["partitions"]
    regions = [region for partition in partitions for region in partition["regions"]]
    prefix = session.get_service_model(service).endpoint_prefix
    return {
        "models": [_digest(loader.load_service_model(service, kind)) for kind in ("service-2", "endpoint-rule-set-1")],
        "endpoints": {region: resolver.construct_endpoint(prefix, region) for region in regions},
        "requests": {region: _request(session, service, region) for region in ("eu-central-1", "cn-north-1")},
    }


def _digest(model):
    def plain(pairs):
        return {name: value for name, value in pairs if not (name == "documentation" and isinstance(value, str))}

    return hashlib.sha256(json.dumps(json.loads(json.dumps(model), object_pairs_hook=plain)).encode()).hexdigest()


class _Caught(Exception):
    pass


def _request(session, service, region):
    """A signed request, caught before it leaves."""
    from botocore.config import Config

    def catch(request, **_):
        scope = request.headers["Authorization"].decode().split("/")[2:4]
        raise _Caught(request.url, scope, str(request.body))

    operation, arguments = {
        "dynamodb": ("get_item", {"TableName": "table", "Key": {"pk": {"S": "ž"}}}),
        "ses": ("get_identity_verification_attributes", {"Identities": ["example.com"]}),
        "sqs": ("get_queue_url", {"QueueName": "queue"}),
        "ssm": ("get_parameter", {"Name": "/name"}),
    }[service]
    client = session.create_client(service, region, config=Config(ignore_configured_endpoint_urls=True))
    client.meta.events.register("before-send", catch)
    try:
        getattr(client, operation)(**arguments)
    except _Caught as caught:
        return caught.args


def resource():
    import boto3

    return type(boto3.resource("dynamodb").Table("table")).__name__


def locales():
    from babel import Locale, dates, numbers

    from shared.domain.language import Language

    return {
        language: [
            *(numbers.format_currency(1234.5, currency, locale=language) for currency in ("EUR", "CZK", "JPY")),
            dates.format_date(date(2026, 6, 10), "long", locale=language),
            [Locale.parse(language).plural_form(count) for count in (1, 2, 5)],
        ]
        for language in map(str, Language)
    }


print(json.dumps(globals()[sys.argv[2]](*sys.argv[3:])))
