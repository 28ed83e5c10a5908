#include "postgres.h"

#include <sys/socket.h>

#include "port/pg_bswap.h"
#include "utils/fmgrprotos.h"
#include "utils/inet.h"

#include "pg/runtime/compat.h"
#include "pg/types/network_key.h"

#define IPV4_BITS 32
#define IPV6_BITS 128
#define FULL_TAIL 9

/* A number of 128 bits; an IPv4 address is in the lowest 32. */
typedef struct Address
{
	bool is_ipv6;
	uint64 high;
	uint64 low;
} Address;

static uint64
load_big_endian(const uint8 *bytes)
{
	uint64 word;

	memcpy(&word, bytes, sizeof word);
	return pg_ntoh64(word);
}

static void
store_big_endian(uint8 *bytes, uint64 value)
{
	uint64 word = pg_hton64(value);

	memcpy(bytes, &word, sizeof word);
}

static inline Address
address_from_inet(const inet *value)
{
	const uint8 *bytes = ip_addr(value);
	uint32 word;

	if (ip_family(value) == PGSQL_AF_INET6)
		return (Address){true, load_big_endian(bytes), load_big_endian(bytes + sizeof(uint64))};
	memcpy(&word, bytes, sizeof word);
	return (Address){.low = pg_ntoh32(word)};
}

static Datum
address_to_inet(Address address, int mask_length)
{
	inet *value = palloc0(sizeof *value);

	ip_family(value) = address.is_ipv6 ? PGSQL_AF_INET6 : PGSQL_AF_INET;
	ip_bits(value) = mask_length;
	store_big_endian(ip_addr(value), address.is_ipv6 ? address.high : address.low << IPV4_BITS);
	if (address.is_ipv6)
		store_big_endian(ip_addr(value) + sizeof(uint64), address.low);
	SET_INET_VARSIZE(value);
	return InetPGetDatum(value);
}

static inline Key
address_to_key(Address address)
{
	if (!address.is_ipv6)
		return (Key){.head = address.low};

	Key key = {.head = SIGN_BIT | address.high >> 1};

	if ((address.high & 1) == 0 && address.low == 0)
		return key;

	uint8 *tail = palloc(FULL_TAIL);

	tail[0] = address.high & 1;
	store_big_endian(tail + 1, address.low);
	key.tail = tail;
	key.tail_size = FULL_TAIL;
	while (tail[key.tail_size - 1] == 0)
		key.tail_size--;
	return key;
}

static bool
address_from_key(Key key, Address *address)
{
	uint8 tail[FULL_TAIL] = {0};

	*address = (Address){.low = key.head};
	if (key.head < SIGN_BIT)
		return key.head <= PG_UINT32_MAX && key.tail_size == 0;
	if (key.tail_size > FULL_TAIL || (key.tail_size > 0 && key.tail[key.tail_size - 1] == 0))
		return false;
	if (key.tail_size > 0)
		memcpy(tail, key.tail, key.tail_size);
	*address = (Address){true, key.head << 1 | tail[0], load_big_endian(tail + 1)};
	return tail[0] <= 1;
}

static int
address_bits(Address address)
{
	return address.is_ipv6 ? IPV6_BITS : IPV4_BITS;
}

static uint64
lowest_bits(int count)
{
	if (count <= 0)
		return 0;
	return count >= 64 ? PG_UINT64_MAX : (UINT64CONST(1) << count) - 1;
}

static Span
network_span(Address address, int host_bits)
{
	uint64 high = lowest_bits(host_bits - 64);
	uint64 low = lowest_bits(host_bits);

	return span_between(
		address_to_key((Address){address.is_ipv6, address.high & ~high, address.low & ~low}),
		address_to_key((Address){address.is_ipv6, address.high | high, address.low | low}));
}

Key
key_from_inet(Datum value)
{
	return address_to_key(address_from_inet(DatumGetInetPP(value)));
}

Span
span_from_inet(Datum value)
{
	const inet *network = DatumGetInetPP(value);

	return network_span(address_from_inet(network), ip_maxbits(network) - ip_bits(network));
}

bool
key_to_inet(Key key, Datum *value)
{
	Address address;

	if (!address_from_key(key, &address))
		return false;
	*value = address_to_inet(address, address_bits(address));
	return true;
}

bool
address_step(Key *key, int step)
{
	Address address;

	if (!address_from_key(*key, &address))
		return false;

	uint64 last = step > 0 ? lowest_bits(address_bits(address)) : 0;

	if (address.low == last)
	{
		if (!address.is_ipv6 || address.high == last)
			return false;
		address.high += step;
	}
	address.low += step;
	*key = address_to_key(address);
	return true;
}

char *
network_to_text(Span network, Key address)
{
	Address first;
	Address last;
	Address host;

	if (!address_from_key(network.lo.key, &first) || !address_from_key(network.hi.key, &last) ||
		!address_from_key(address, &host))
		fail_damaged("A key is no address");

	int host_bits = (int) (bit_width(first.high ^ last.high) + bit_width(first.low ^ last.low));
	Span expected = network_span(host, host_bits);

	if (network.lo.kind != END_CLOSED || network.hi.kind != END_CLOSED ||
		host_bits > address_bits(host) || key_compare(expected.lo.key, network.lo.key) != 0 ||
		key_compare(expected.hi.key, network.hi.key) != 0)
		fail_damaged("A span of addresses is no network");
	return DatumGetCString(
		DirectFunctionCall1(inet_out, address_to_inet(host, address_bits(host) - host_bits)));
}

Datum
take_first_network(Span *span)
{
	Address first;
	Address last;
	int host_bits = 0;

	if (span->lo.kind != END_CLOSED || span->hi.kind != END_CLOSED ||
		!address_from_key(span->lo.key, &first) || !address_from_key(span->hi.key, &last) ||
		first.is_ipv6 != last.is_ipv6)
		fail_damaged("A cover is no span of addresses");
	for (; host_bits < address_bits(first); host_bits++)
	{
		Address wider = {first.is_ipv6, first.high | lowest_bits(host_bits + 1 - 64),
						 first.low | lowest_bits(host_bits + 1)};

		if ((host_bits < 64 ? first.low : first.high) >> host_bits % 64 & 1 ||
			(wider.high != last.high ? wider.high > last.high : wider.low > last.low))
			break;
	}

	Key end = network_span(first, host_bits).hi.key;

	if (key_compare(end, span->hi.key) < 0 && address_step(&end, 1))
		span->lo.key = end;
	else
		*span = EMPTY_SPAN;
	return address_to_inet(first, address_bits(first) - host_bits);
}
