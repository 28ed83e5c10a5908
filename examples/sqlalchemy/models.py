from sqlalchemy import BigInteger, Column, DateTime, Index, Integer, create_engine
from sqlalchemy.dialects.postgresql import TSTZRANGE
from sqlalchemy.orm import declarative_base

# The server, the database and the user come from PGHOST, PGDATABASE and PGUSER.
engine = create_engine("postgresql+psycopg2://", future=True)
Base = declarative_base()


class Booking(Base):
    __tablename__ = "bookings"
    __table_args__ = (Index("bookings_during", "during", postgresql_using="geomq"),)

    id = Column(BigInteger, primary_key=True)
    during = Column(TSTZRANGE, nullable=False)


class Shift(Base):
    __tablename__ = "shifts"

    id = Column(BigInteger, primary_key=True)
    starts_at = Column(DateTime(timezone=True), nullable=False)
    ends_at = Column(DateTime(timezone=True), nullable=False)
    staff = Column(Integer, nullable=False)


class Call(Base):
    __tablename__ = "calls"

    id = Column(BigInteger, primary_key=True)
    at = Column(DateTime(timezone=True), nullable=False)
