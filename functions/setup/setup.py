"""Makes an admin key without asking for one. Whoever may invoke this function owns every programme of the stage."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, RootModel

from shared.domain.basket import Channel
from shared.domain.errors import Conflict
from shared.domain.model import Input, Label
from shared.domain.programme import Tenant
from shared.protocols.admin import errors
from shared.protocols.admin.programme import WrittenProgramme
from shared.runtime.http import Request, Response, http_function
from shared.runtime.telemetry import logger
from shared.services import programmes
from shared.services.identity import keys


def _as_it_is_kept(programme_id: str) -> str:
    """An id is for good, so one that was asked for is never changed in silence."""
    if programme_id != programmes.id_for(programme_id):
        raise ValueError("must be up to 40 lower-case letters, digits and dashes, such as blue-door")
    return programme_id


ProgrammeId = Annotated[Label, AfterValidator(_as_it_is_kept)]


class Init(Input):
    action: Literal["init"]
    programme: WrittenProgramme
    programme_id: ProgrammeId | None = None

    def tenant(self) -> Tenant:
        try:
            return programmes.create(self.programme, self.programme_id)
        except Conflict as conflict:
            ways_on = "Change it with `programme apply`, get a key with `recover-key`, or add another with --id"
            raise Conflict(f"{conflict}. {ways_on}") from None


class RecoverKey(Input):
    action: Literal["recover-key"]
    programme_id: ProgrammeId

    def tenant(self) -> Tenant:
        return programmes.latest(self.programme_id)


class Command(RootModel[Annotated[Init | RecoverKey, Field(discriminator="action")]]):
    pass


@http_function(errors.render)
def handler(request: Request) -> Response:
    command = request.parse(Command).root
    tenant = command.tenant()
    key, secret = keys.create(tenant, Channel.ADMIN, label=command.action)
    logger.info("Made an admin key", action=command.action, programme_id=tenant.id, key_id=key.id)
    return Response.json({"programmeId": tenant.id, "keyId": key.id, "adminKey": secret}, 201)
