from django.contrib.postgres.fields import DateTimeRangeField
from django.contrib.postgres.operations import CreateExtension
from django.db import migrations, models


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
        migrations.RunSQL(
            "SELECT geomq_create_index('bookings_ix', 'bookings', 'during')",
            reverse_sql="SELECT geomq_drop_index('bookings_ix')",
        ),
    ]
