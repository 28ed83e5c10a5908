from django.contrib.postgres.fields import DateTimeRangeField
from django.db import models


class Booking(models.Model):
    id = models.BigAutoField(primary_key=True)
    during = DateTimeRangeField()

    class Meta:
        db_table = "bookings"
