"""The table's client takes a query's answer as it was sent. Most tests go round the SDK, so they would not notice."""

import json
import zlib
from types import SimpleNamespace

import pytest
from botocore.awsrequest import AWSResponse
from botocore.exceptions import ChecksumError, ClientError
from botocore.session import Session

from shared.runtime import aws as clients

KEY = {"pk": {"S": "shop#report#visits"}, "sk": {"S": "2026-06-10/žilina"}}
PAGE = json.dumps({"Items": [KEY | {"n:visits": {"N": "3"}}], "Count": 1, "LastEvaluatedKey": KEY}).encode()


def query(client, body, status=200, as_sent=None):
    headers = {"x-amz-crc32": str(zlib.crc32(as_sent or body))}
    answer = AWSResponse("", status, headers, SimpleNamespace(stream=lambda: [body]))
    client.meta.events.register("before-send", lambda **_: answer)
    return client.query(TableName="table")


@pytest.fixture
def ours(aws):
    return clients.client.__wrapped__("dynamodb")


def test_it_is_what_the_sdk_would_have_made_of_it(ours):
    assert query(ours, PAGE) == query(Session().create_client("dynamodb"), PAGE)


@pytest.mark.parametrize("garbled", [PAGE[:-9], PAGE.replace(b'"3"', b'"4"')])
def test_a_garbled_one_still_fails_its_checksum(ours, garbled):
    with pytest.raises(ChecksumError):
        query(ours, garbled, as_sent=PAGE)


def test_an_error_is_still_an_error(ours):
    with pytest.raises(ClientError, match="ThrottlingException"):
        query(ours, b'{"__type": "com.amazonaws#ThrottlingException"}', 400)
