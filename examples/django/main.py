"""Prints the bookings between two times, and how many bookings each of them overlaps.

    python3 -m django migrate --settings settings
    python3 main.py 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
"""

import os
import sys
from datetime import datetime

import django
from django.db.models import Value
from psycopg2.extras import DateTimeTZRange

from rentals.geomq import GeomqCount, GeomqWindow


def main(start: datetime, end: datetime) -> None:
    # Models can be imported only after django.setup().
    from rentals.models import Booking

    index = Value("bookings_ix")
    bookings = (
        Booking.objects.filter(id__in=GeomqWindow(index, Value(DateTimeTZRange(start, end))))
        .annotate(overlapping=GeomqCount(index, "during"))
        .order_by("id")
    )
    for booking in bookings:
        print(booking.id, booking.overlapping)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "settings"
    django.setup()
    main(*map(datetime.fromisoformat, sys.argv[1:]))
