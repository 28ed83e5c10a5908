from django.contrib.postgres.indexes import PostgresIndex


class GeomqIndex(PostgresIndex):
    suffix = "geomq"
