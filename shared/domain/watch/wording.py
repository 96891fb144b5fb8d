"""A finding as a sentence, for the page, the mail and the admin API alike."""

from shared.domain.programme import Programme
from shared.domain.watch.finding import MAX_MARKS, Finding, Sign


def sentence(finding: Finding, programme: Programme) -> str:
    count = f"{finding.count} or more" if len(finding.marks) >= MAX_MARKS else str(finding.count)
    match finding.sign:
        case Sign.FREQUENT_EARNING:
            return f"A card earned {count} times in one day"
        case Sign.SAME_CASHIER:
            days = (finding.day - programme.day_of(finding.standing[0].at)).days + 1
            return f"One cashier made {count} sales to one card in {f'{days} days' if days > 1 else 'one day'}"
        case Sign.LARGE_ADJUSTMENT:
            given, taken = finding.given_and_taken
            amounts = " and ".join(f"{points:+,}" for points in (given, -taken) if points)
            return f"A card's points were adjusted by {amounts}" + (f", in {count} steps" if finding.count > 1 else "")
        case Sign.MANY_UNDOS:
            return f"{count} entries were undone in one day"
        case Sign.MANY_VOUCHERS:
            vouchers = f"{count} vouchers" if finding.count > 1 else "a voucher"
            return f"One person gave {vouchers} worth {finding.points:,} points in one day"
        case Sign.MANY_WELCOME_GIFTS:
            return f"One person enrolled {count} guests with a welcome gift in one day"


def doers(finding: Finding) -> str:
    return "; ".join(actor.label for actor in finding.by)
