"""Create the tables, and the index of the bookings."""

from alembic import op
from sqlalchemy import BigInteger, Column, DateTime, Integer
from sqlalchemy.dialects.postgresql import TSTZRANGE

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.execute("CREATE EXTENSION IF NOT EXISTS geomq")
    op.create_table(
        "bookings",
        Column("id", BigInteger, primary_key=True),
        Column("during", TSTZRANGE, nullable=False),
    )
    op.create_index("bookings_during", "bookings", ["during"], postgresql_using="geomq")
    op.create_table(
        "shifts",
        Column("id", BigInteger, primary_key=True),
        Column("starts_at", DateTime(timezone=True), nullable=False),
        Column("ends_at", DateTime(timezone=True), nullable=False),
        Column("staff", Integer, nullable=False),
    )
    op.create_table(
        "calls",
        Column("id", BigInteger, primary_key=True),
        Column("at", DateTime(timezone=True), nullable=False),
    )


def downgrade() -> None:
    for table in ("calls", "shifts", "bookings"):
        op.drop_table(table)
