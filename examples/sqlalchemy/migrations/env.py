from alembic import context
from sqlalchemy import text

from models import Base, engine


def include_name(name: str | None, kind: str, _parents: object) -> bool:
    """A named index is kept in a table, which --autogenerate would offer to drop."""
    is_index = text("SELECT EXISTS (SELECT FROM geomq_indexes WHERE name = quote_ident(:name))")
    return kind != "table" or not connection.scalar(is_index, {"name": name})


with engine.begin() as connection:
    context.configure(connection, target_metadata=Base.metadata, include_name=include_name)
    context.run_migrations()
