"""What the change log says of each of the admin API's changes, by the name of its function.

A sentence may name the function's parameters and its `answer`. It must hold no personal data of a member, so nothing
that a caller typed freely. A test fails for a function that is in neither list.
"""

from collections.abc import Mapping
from string import Formatter

from shared.domain.language import Language
from shared.domain.programme import Programme

NOT_LOGGED = {
    # What a till or an app does all day is in the members' histories, and would bury the rest.
    *("record_purchase", "refund_purchase", "redeem", "issue_kiosk_code"),
    # These change nothing that anybody would look for.
    *("simulate_basket", "review_programme", "count_campaign", "measure_campaign"),
}

SENTENCES = {
    "enrol_member": "Enrolled a member",
    "edit_member": "Changed the details",
    "block_card": "Blocked the card",
    "unblock_card": "Unblocked the card",
    "replace_card": "Replaced the card",
    "merge_members": "Merged the member {body.from_id!s:.8} into this one",
    "erase_member": "Erased a member",
    "mail_again": "Allowed mail to the address again",
    "make_cards": "Made {body.count:plastic card}",
    "issue_qerko_code": "Made a Qerko code",
    "grant_tier": "Granted the tier “{body.tier_id}” until {body.until}",
    "withdraw_tier": "Withdrew the granted tier",
    "adjust_points": "Adjusted the points by {body.points:+}",
    "give_voucher": "Gave a voucher for “{answer.reward_id:reward}”",
    "exchange_points": "Exchanged points for “{answer.reward_id:reward}”",
    "hand_back_voucher": "Took a voucher back for {answer.entry.points:point}",
    "undo_entry": "Undid entry no. {number}, which moved the points by {answer.entry.points:+}",
    "import_members": "Imported a file of {answer.rows:row}, as import {answer.id}",
    "undo_import": "Undid the import {answer.id}",
    "start_recount": "Started a recount of the report",
    "replace_programme": "Saved the programme as version {answer.version}",
    "restore_version": "Went back to version {number} of the programme, as version {answer.version}",
    "upload_logo": "Uploaded a logo",
    "remove_logo": "Removed the logo",
    "create_key": "Made the {answer.protocol} key {answer.id:.8} for {answer.venue_id:venue}",
    "revoke_key": "Revoked the {answer.protocol} key {answer.id:.8} for {answer.venue_id:venue}",
    "invite_staff": "Gave {answer.name} the role {answer.role}",
    "set_staff_terms": "Changed the venues, PIN or own card of {answer.name}",
    "remove_staff": "Removed {answer.name} from the staff",
    "start_forwarding": "Began to forward the tickets of {venue_id:venue}",
    "stop_forwarding": "Stopped forwarding the tickets of {venue_id:venue}",
    "connect_qerko": "Connected {venue_id:venue} to Qerko",
    "disconnect_qerko": "Disconnected {venue_id:venue} from Qerko",
    "declare_qerko_tables": "Saved the tables of {venue_id:venue}",
    "create_webhook": "Added the webhook {answer.id:.8}",
    "edit_webhook": "Changed the webhook {answer.id:.8}",
    "rotate_webhook_secret": "Made a new secret for the webhook {answer.id:.8}",
    "delete_webhook": "Deleted the webhook {answer.id:.8}",
    "replay_dead_letter": "Replayed the failed delivery {answer.id:.8}",
    "discard_dead_letter": "Discarded the failed delivery {answer.id:.8}",
    "create_campaign": "Drafted the campaign {answer.id:.8}",
    "edit_campaign": "Changed the campaign {answer.id:.8}",
    "delete_campaign": "Deleted the campaign {answer.id:.8}",
    "try_campaign": "Sent a trial of the campaign {answer.id:.8}",
    "send_campaign": "Sent the campaign {answer.id:.8}",
    "resume_campaign": "Resumed the campaign {answer.id:.8}",
    "stop_campaign": "Stopped the campaign {answer.id:.8}",
}


def fill(sentence: str, programme: Programme, values: Mapping[str, object]) -> str:
    return _Words(programme).vformat(sentence, (), values)


class _Words(Formatter):
    """`:venue` and `:reward` turn an id into a name. A noun, as in `:row`, follows its number."""

    def __init__(self, programme: Programme) -> None:
        self.programme = programme

    def format_field(self, value: object, format_spec: str) -> str:
        if format_spec == "venue":
            venue = self.programme.find_venue(str(value or ""))
            return venue.name if venue else str(value or "all venues")
        if format_spec == "reward":
            reward = self.programme.find_reward(str(value))
            return self.programme.text(reward.title, Language.EN) if reward else str(value)
        if format_spec[:1].isalpha():
            return f"{value} {format_spec}{'' if value == 1 else 's'}"
        return format(value, format_spec)
