// SPDX-License-Identifier: GPL-2.0-or-later
/* HMAC-SHA-256 over a packet and the address that it came from. */
#ifndef ANT_AUTH_H
#define ANT_AUTH_H

#include <zebra.h>

#include "ipaddr.h"
#include "sha256.h"

#define ANT_MAX_KEYS 8
#define ANT_MAC_LENGTH 32
#define ANT_AUTH_TRAILER (sizeof(uint32_t) + ANT_MAC_LENGTH)

struct ant_key {
	uint32_t id;
	bool send, accept;
	HMAC_SHA256_CTX keyed;
};

/* Start from all zeros. Packets are signed with the last key that may send. */
struct ant_keyring {
	size_t count;
	struct ant_key keys[ANT_MAX_KEYS];
};

/* False if the ring is full. */
bool ant_keyring_add(struct ant_keyring *ring, uint32_t id, const void *secret, size_t length,
		     bool send, bool accept);

/* Appends ANT_AUTH_TRAILER bytes. False if no key may send. */
bool ant_auth_sign(const struct ant_keyring *ring, const struct ipaddr *source, uint8_t *packet,
		   size_t length);
/* `length` includes the trailer. Returns NULL, or why the packet is refused. */
const char *ant_auth_check(const struct ant_keyring *ring, const struct ipaddr *source,
			   const uint8_t *packet, size_t length);

#endif
