"""geomq's functions as expressions.  As in any Func, a str names a field: wrap others in Value."""

from django.db.models import BigIntegerField, Func


class GeomqWindow(Func):
    """The ids of the matches, for an __in lookup."""

    template = "(SELECT geomq_window(%(expressions)s))"
    output_field = BigIntegerField()


class GeomqCount(Func):
    function = "geomq_count"
    output_field = BigIntegerField()
