"""The phones and tablets that staff share."""

from functions.pages.office.gate import Office, owner
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.errors import Conflict
from shared.domain.identity.staff import Device
from shared.domain.model import Input, Label
from shared.protocols.admin.purchases import named_venue
from shared.runtime.settings import settings
from shared.services.identity import devices

pages = Pages("/office/<programme>/devices")


class NewDevice(Input):
    name: Label
    venue_id: Label


@pages.get("", owner)
def list_devices(office: Office, new: Device | None = None, code: str = "") -> Reply:
    return office.page(
        "devices",
        devices=devices.every(office.tenant),
        new=new,
        code="-".join(code[start : start + 4] for start in range(0, len(code), 4)),
        url=f"{settings().public_url}{office.counter}/pair",
        minutes=devices.CODE_LIFE.seconds // 60,
    )


@pages.post("", owner)
def add_device(office: Office) -> Reply:
    with office.form.checking():
        asked = office.form.parse(NewDevice)
        venue = named_venue(office.programme, asked.venue_id)
        device, code = devices.add(office.tenant, office.form_id, asked.name, venue.id)
        if device.paired_at:
            raise Conflict("That device is paired already")
        office.log(f"Made a code to pair “{device.name}” at {venue.name}")
        return list_devices(office, device, code)
    return list_devices(office)


@pages.post("/<device_id>/unpair", owner)
def unpair(office: Office, device_id: str) -> Reply:
    if earlier := office.earlier():
        return office.done("/devices", earlier.what)
    return office.done("/devices", f"Unpaired “{devices.unpair(office.tenant, device_id).name}”")
