"""Asks an index about bookings, or reports on shifts and calls, which have none.

    python3 -m django migrate --settings settings
    python3 main.py bookings 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
    python3 main.py calls
"""

import os
import sys
from datetime import datetime

import django
from django.db import connection
from django.db.models import Aggregate, Count, Exists, OuterRef, QuerySet, Subquery, Sum, Value

os.environ["DJANGO_SETTINGS_MODULE"] = "settings"
django.setup()

from rentals.models import Booking, Call, Shift  # noqa: E402 (only after the setup)


def print_bookings(start: datetime, end: datetime) -> None:
    """How many there are between two times, and which."""
    bookings = Booking.objects.filter(during__overlap=(start, end))
    print(bookings.count())
    for booking in bookings.order_by("id"):
        print(booking.id)


def over_all(rows: QuerySet, aggregate: Aggregate) -> Subquery:
    """Django writes no GROUP BY for a constant."""
    return Subquery(rows.values(all=Value(1)).annotate(result=aggregate).values("result"))


def print_calls() -> None:
    """For each call its shifts, their staff and the last shift to start; then those with none."""
    with connection.cursor() as cursor:
        cursor.callproc("geomq_load")

    started = Shift.objects.filter(starts_at__lte=OuterRef("at"))
    on_duty = started.filter(ends_at__gt=OuterRef("at"))
    calls = Call.objects.order_by("id")
    for call in calls.annotate(
        shifts=over_all(on_duty, Count("*")),
        staff=over_all(on_duty, Sum("staff")),
        latest=Subquery(started.order_by("-starts_at").values("id")[:1]),
    ):
        print(call.id, call.shifts, call.staff or 0, call.latest or 0)
    for call in calls.filter(~Exists(on_duty)):
        print(call.id)


if __name__ == "__main__":
    if sys.argv[1] == "calls":
        print_calls()
    else:
        print_bookings(*map(datetime.fromisoformat, sys.argv[2:]))
