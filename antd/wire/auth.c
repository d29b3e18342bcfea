// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/auth.h"

bool ant_keyring_add(struct ant_keyring *ring, uint32_t id, const void *secret, size_t length,
		     bool send, bool accept)
{
	struct ant_key *key;

	if (ring->count == ANT_MAX_KEYS)
		return false;
	key = &ring->keys[ring->count++];
	key->id = id;
	key->send = send;
	key->accept = accept;
	HMAC__SHA256_Init(&key->keyed, secret, length);
	return true;
}

static void compute_mac(const struct ant_key *key, const struct ipaddr *source, const uint8_t *data,
			size_t length, uint8_t *mac)
{
	HMAC_SHA256_CTX context = key->keyed;
	struct in6_addr address = source->ipaddr_v6;

	if (IS_IPADDR_V4(source))
		ipv4_to_ipv4_mapped_ipv6(&address, source->ipaddr_v4);
	HMAC__SHA256_Update(&context, &address, sizeof(address));
	HMAC__SHA256_Update(&context, data, length);
	HMAC__SHA256_Final(mac, &context);
}

/* Rule P6. */
bool ant_auth_sign(const struct ant_keyring *ring, const struct ipaddr *source, uint8_t *packet,
		   size_t length)
{
	for (size_t i = ring->count; i-- > 0;) {
		uint32_t id = htonl(ring->keys[i].id);

		if (!ring->keys[i].send)
			continue;
		memcpy(packet + length, &id, sizeof(id));
		length += sizeof(id);
		compute_mac(&ring->keys[i], source, packet, length, packet + length);
		return true;
	}
	return false;
}

/* Takes the same time wherever the MACs differ, so that timing tells a forger nothing. */
static bool macs_match(const uint8_t *a, const uint8_t *b)
{
	volatile uint8_t difference = 0;

	for (size_t i = 0; i < ANT_MAC_LENGTH; i++)
		difference |= a[i] ^ b[i];
	return !difference;
}

const char *ant_auth_check(const struct ant_keyring *ring, const struct ipaddr *source,
			   const uint8_t *packet, size_t length)
{
	size_t covered = length - ANT_MAC_LENGTH;
	uint8_t mac[ANT_MAC_LENGTH];
	uint32_t id;

	memcpy(&id, packet + length - ANT_AUTH_TRAILER, sizeof(id));
	for (size_t i = 0; i < ring->count; i++) {
		if (ring->keys[i].id != ntohl(id) || !ring->keys[i].accept)
			continue;
		compute_mac(&ring->keys[i], source, packet, covered, mac);
		return macs_match(mac, packet + covered) ? NULL : "wrong MAC";
	}
	return "signed with a key that is unknown or not valid now";
}
