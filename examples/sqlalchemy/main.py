"""Asks an index about bookings, or reports on shifts and calls, which have none.

    python3 -m alembic upgrade head
    python3 main.py bookings 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
    python3 main.py calls
"""

import sys
from datetime import datetime

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from models import Booking, Call, Shift, engine


def print_bookings(session: Session, start: datetime, end: datetime) -> None:
    """How many there are between two times, and which."""
    bookings = session.query(Booking).where(Booking.during.overlaps(func.tstzrange(start, end)))
    print(bookings.count())
    for booking in bookings.order_by(Booking.id):
        print(booking.id)


def print_calls(session: Session) -> None:
    """For each call its shifts, their staff and the last shift to start; then those with none."""
    session.execute(select(func.geomq_load()))

    started = Shift.starts_at <= Call.at
    on_duty = started & (Shift.ends_at > Call.at)
    latest = select(Shift.id).where(started).order_by(Shift.starts_at.desc()).limit(1)
    calls = (
        select(Call.id, func.count(Shift.id), func.sum(Shift.staff),
               latest.correlate(Call).scalar_subquery())
        .outerjoin_from(Call, Shift, on_duty)
        .group_by(Call.id)
        .order_by(Call.id)
    )
    for call, shifts, staff, last in session.execute(calls):
        print(call, shifts, staff or 0, last or 0)
    missed = select(Call).where(~select(Shift).where(on_duty).exists()).order_by(Call.id)
    for call in session.scalars(missed):
        print(call.id)


if __name__ == "__main__":
    with Session(engine) as session:
        if sys.argv[1] == "calls":
            print_calls(session)
        else:
            print_bookings(session, *map(datetime.fromisoformat, sys.argv[2:]))
