"""`tillpoints wallet`, what `doctor` says of the credentials, and those that `dev` makes."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from typer.testing import CliRunner

from cli.deployed import wallet_credentials
from cli.deployed.deployment import Deployment
from cli.deployed.findings import Verdict
from cli.main import app
from functions.naming import Names
from shared.runtime.settings import settings
from tests.support import wallets
from tests.support.shop import new_id, ok
from tests.support.wallets import HOLDER, INTERMEDIATE, ROOT, IPhone, certificate, key_of, pem


@pytest.fixture
def stage(aws, monkeypatch):
    """A stage in the emulator, whose folder the test's functions read."""
    names = Names(f"s{new_id()[:8]}")
    template = json.dumps({"Resources": {"Queue": {"Type": "AWS::SQS::Queue"}}})
    deployment = Deployment(names, None, None, None)
    deployment.client("cloudformation").create_stack(StackName=names.service_stack, TemplateBody=template)
    monkeypatch.setenv("TILLPOINTS_SECRETS_PATH", names.folder)
    settings.cache_clear()
    return deployment


@pytest.fixture
def wallet(stage, tmp_path, monkeypatch):
    leaf, intermediate = certificate(HOLDER, INTERMEDIATE), certificate(INTERMEDIATE, ROOT)
    locked = serialization.BestAvailableEncryption(b"secret")
    files = {
        "pass.p12": pkcs12.serialize_key_and_certificates(b"pass", key_of(HOLDER), leaf, None, locked),
        "wwdr.cer": intermediate.public_bytes(serialization.Encoding.DER),
        "pass.pem": pem(leaf),
        "key.pem": pem(key_of(HOLDER)),
        "other-key.pem": pem(key_of(ROOT)),
        "ended.pem": wallets.apple_pem(datetime(2021, 1, 1, tzinfo=UTC)),
        "other-type.pem": wallets.apple_pem(holder="UID=pass.com.example.other,OU=TEAM"),
        "google.json": wallets.google_json(),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(app, ["wallet", *line.split()], env={"TILLPOINTS_STAGE": stage.names.stage})


@pytest.mark.parametrize("files", ["pass.p12 wwdr.cer --password secret", "wwdr.cer key.pem pass.pem"])
def test_what_the_command_stores_makes_passes(wallet, shop, jana, files):
    assert f"{wallets.PASS_TYPE} is valid until 2090-01-01" in wallet(f"apple {files}").output
    assert wallet(f"google google.json --issuer-id {wallets.ISSUER_ID}").exit_code == 0

    assert IPhone(shop, jana).held["teamIdentifier"] == wallets.TEAM
    assert wallets.claims_of(ok(shop.admin("GET", f"/members/{jana.id}/wallet/google"))["url"].rpartition("/")[2])
    assert [wallet("remove apple").exit_code for _ in range(2)] == [0, 1]
    assert ok(shop.admin("GET", "/wallets"))["apple"]["state"] == "absent"


def test_the_command_names_what_is_wrong_and_keeps_what_is_stored(wallet, stage):
    wallet("apple pass.pem key.pem wwdr.cer")
    before = list(wallet_credentials.wallets(stage))

    for line, complaint in {
        "apple pass.p12 wwdr.cer --password wrong": "pass.p12: is not a .p12, .cer or PEM file, or its password",
        "apple pass.p12 --password secret": "Add the file of 'Test relations G4'",
        "apple pass.pem wwdr.cer": "no private RSA key",
        "apple pass.pem other-key.pem wwdr.cer": "not that of the pass certificate",
        "apple key.pem wwdr.cer": "no Pass Type ID certificate",
        "apple ended.pem": "ended on 2021-01-01",
        "apple other-type.pem": "add --replace",
        "apple missing.p12": "missing.p12: No such file",
        "apple other-type.pem --stage mistyped": "There is no stack",
        "google key.pem --issuer-id 1": "not a service account's JSON key",
        "google google.json --issuer-id BCR2DN4T": "must be the number",
    }.items():
        refused = wallet(line)
        assert (refused.exit_code, complaint in refused.output) == (1, True), refused.output

    assert list(wallet_credentials.wallets(stage)) == before
    assert wallet("apple other-type.pem --replace").exit_code == 0


@pytest.mark.parametrize(
    ("days", "verdict", "text"),
    [(31, Verdict.OK, "is valid until"), (29, Verdict.WRONG, "ends on"), (-1, Verdict.WRONG, "ended on")],
)
def test_doctor_watches_the_certificates_end(stage, shop, days, verdict, text):
    wallets.store(apple=wallets.apple_pem(datetime.now(UTC) + timedelta(days=days)), google="{}")
    shop.http.headers["Authorization"] = f"Bearer {shop.admin_key}"

    apple, google = findings = list(wallet_credentials.wallets(stage))

    assert (apple.verdict, text in apple.text, google.verdict) == (verdict, True, Verdict.WRONG)
    assert list(wallet_credentials.check_wallets(shop.http)) == findings


def test_dev_has_credentials_of_its_own(live):
    member = live.enrol(5)

    assert IPhone(live, member).register().status_code == 201
    assert ok(live.admin("GET", f"/members/{member.id}/wallet/google"))["url"].startswith("https://pay.google.com/")
