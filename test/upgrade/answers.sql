-- Prints the number of questions, and of those that an index answers as its rows do.
SELECT count(*), count(*) FILTER (WHERE answer = wanted)
FROM generate_series(0, 13) night, LATERAL (
    SELECT ARRAY[geomq_count('stays', ROW(w, night)), geomq_sum('stays', ROW(w, night))],
           (SELECT ARRAY[count(*), sum(doubled(price))]::numeric[] FROM bookings
            WHERE (stay).wing = w AND (stay).nights @> night)
    FROM unnest('{east,west}'::wing[]) w
    UNION ALL
    SELECT ARRAY(SELECT geomq_stab('nights', night)::numeric ORDER BY 1),
           ARRAY(SELECT id::numeric FROM bookings WHERE (stay).nights @> night ORDER BY 1)
    UNION ALL
    SELECT ARRAY[geomq_count(index, night), geomq_sum(index, night)],
           (SELECT ARRAY[count(*), sum(price)]::numeric[] FROM kept_rows WHERE nights @> night)
    FROM kept WHERE geomq_verify(index)
) s (answer, wanted);
