-- Random networks.
\set ECHO none

-- Few addresses, so that networks nest and repeat; the IPv6 ones differ in either half.
CREATE FUNCTION draw_address(family int) RETURNS inet LANGUAGE sql AS $$
    SELECT CASE family
        WHEN 4 THEN concat_ws('.', one_of('{0,10,10,10,128,255}'::text[]),
                              one_of('{0,1,255}'::text[]), one_of('{0,2,255}'::text[]),
                              one_of('{0,1,3,128,254,255}'::text[]))
        ELSE concat_ws(':', one_of('{0,2001,2001,8000,ffff}'::text[]),
                       one_of('{0:0:0,0:0:1,ffff:ffff:ffff}'::text[]),
                       one_of('{0:0,0:ffff,8000:0,ffff:ffff}'::text[]),
                       one_of('{0:0,0:1,a00:1,ffff:fffe,ffff:ffff}'::text[]))
    END::inet
$$;

-- Its host bits are often set.
CREATE FUNCTION draw_network() RETURNS inet LANGUAGE sql AS $$
    SELECT CASE draw(2)
        WHEN 0 THEN set_masklen(draw_address(4), one_of('{0,1,8,8,16,23,24,24,30,31,32,32}'::int[]))
        ELSE set_masklen(draw_address(6), one_of('{0,1,16,48,63,64,65,96,120,127,128,128}'::int[]))
    END
$$;

CREATE FUNCTION first_address(net inet) RETURNS inet LANGUAGE sql IMMUTABLE AS $$
    SELECT set_masklen(network(net)::inet, -1)
$$;

CREATE FUNCTION last_address(net inet) RETURNS inet LANGUAGE sql IMMUTABLE AS $$
    SELECT set_masklen(broadcast(net), -1)
$$;
\set ECHO all
