from django.contrib.postgres.fields import DateTimeRangeField
from django.db import models

from .indexes import GeomqIndex


class Booking(models.Model):
    id = models.BigAutoField(primary_key=True)
    during = DateTimeRangeField()

    class Meta:
        db_table = "bookings"
        indexes = [GeomqIndex(fields=["during"], name="bookings_during")]


class Shift(models.Model):
    id = models.BigAutoField(primary_key=True)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    staff = models.IntegerField()

    class Meta:
        db_table = "shifts"


class Call(models.Model):
    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField()

    class Meta:
        db_table = "calls"
