"""Prints the bookings between two times, and how many bookings each of them overlaps.

    python3 -m alembic upgrade head
    python3 main.py 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
"""

import sys
from datetime import datetime

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from models import Booking, engine


def main(start: datetime, end: datetime) -> None:
    matches = select(func.geomq_window("bookings_ix", func.tstzrange(start, end)))
    bookings = (
        select(Booking, func.geomq_count("bookings_ix", Booking.during))
        .where(Booking.id.in_(matches))
        .order_by(Booking.id)
    )
    with Session(engine) as session:
        for booking, overlapping in session.execute(bookings):
            print(booking.id, overlapping)


if __name__ == "__main__":
    main(*map(datetime.fromisoformat, sys.argv[1:]))
