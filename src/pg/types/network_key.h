/*
 * IP addresses as keys, and networks as spans of them.
 *
 * An IPv4 address is its own head.  An IPv6 address has the top bit of the
 * head set, so that it sorts after all IPv4 ones, then its first 63 bits; the
 * other 65 are the tail, less the zero bytes at its end.  The half-open span of
 * a prefix of up to 63 bits therefore has no tails.
 */
#ifndef GEOMQ_NETWORK_KEY_H
#define GEOMQ_NETWORK_KEY_H

#include "index/model/item.h"

/* The address of an inet or a cidr, whatever its mask. */
extern Key key_from_inet(Datum value);

/* The closed span of the addresses in the network. */
extern Span span_from_inet(Datum value);

/* The rest take any key. */

/* False if the key is no address. */
extern bool key_to_inet(Key key, Datum *value);

/* Moves by 1 or -1.  False at the end of the address's family. */
extern bool address_step(Key *key, int step);

/* An address in the network with this closed span, and the network's mask. */
extern char *network_to_text(Span network, Key address);

/* Takes the largest network off the start of a closed span, which ends up empty after the last. */
extern Datum take_first_network(Span *span);

#endif
