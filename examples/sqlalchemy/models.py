from sqlalchemy import BigInteger, Column, create_engine
from sqlalchemy.dialects.postgresql import TSTZRANGE
from sqlalchemy.orm import declarative_base

# The server, the database and the user come from PGHOST, PGDATABASE and PGUSER.
engine = create_engine("postgresql+psycopg2://", future=True)
Base = declarative_base()


class Booking(Base):
    __tablename__ = "bookings"

    id = Column(BigInteger, primary_key=True)
    during = Column(TSTZRANGE, nullable=False)
