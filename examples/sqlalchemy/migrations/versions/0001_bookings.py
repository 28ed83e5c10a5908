"""Create the bookings and their index."""

from alembic import op
from sqlalchemy import BigInteger, Column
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
    op.execute("SELECT geomq_create_index('bookings_ix', 'bookings', 'during')")


def downgrade() -> None:
    # The index goes with its table.
    op.drop_table("bookings")
