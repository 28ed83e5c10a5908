from django.contrib.postgres.fields import DateTimeRangeField
from django.contrib.postgres.operations import CreateExtension
from django.db import migrations, models

from rentals.indexes import GeomqIndex


class Migration(migrations.Migration):
    initial = True

    operations = [
        CreateExtension("geomq"),
        migrations.CreateModel(
            name="Booking",
            fields=[
                ("id", models.BigAutoField(primary_key=True, serialize=False)),
                ("during", DateTimeRangeField()),
            ],
            options={"db_table": "bookings"},
        ),
        migrations.AddIndex("Booking", GeomqIndex(fields=["during"], name="bookings_during")),
        migrations.CreateModel(
            name="Shift",
            fields=[
                ("id", models.BigAutoField(primary_key=True, serialize=False)),
                ("starts_at", models.DateTimeField()),
                ("ends_at", models.DateTimeField()),
                ("staff", models.IntegerField()),
            ],
            options={"db_table": "shifts"},
        ),
        migrations.CreateModel(
            name="Call",
            fields=[
                ("id", models.BigAutoField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
            ],
            options={"db_table": "calls"},
        ),
    ]
