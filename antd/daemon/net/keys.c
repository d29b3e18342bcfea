// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/keychain.h"
#include "lib/linklist.h"

#include "antd/daemon/net/keys.h"
#include "antd/daemon/net/link.h"

static bool is_current(const struct key_range *range, time_t now)
{
	return range->start == 0 ||
	       (range->start <= now && (range->end == -1 || now <= range->end));
}

static bool is_usable(const struct key *key)
{
	return key->string && (key->hash_algo == KEYCHAIN_ALGO_NULL ||
			       key->hash_algo == KEYCHAIN_ALGO_HMAC_SHA256);
}

/* Returns NULL, or what is wrong with the chain. */
static const char *fill(struct ant_keyring *ring, const struct keychain *chain)
{
	const char *trouble = "the key chain has no HMAC-SHA-256 key to send with";
	time_t now = time(NULL);
	struct listnode *node;
	struct key *key;

	if (!chain)
		return "the key chain does not exist";
	for (ALL_LIST_ELEMENTS_RO(chain->key, node, key)) {
		bool send = is_current(&key->send, now), accept = is_current(&key->accept, now);

		if (!is_usable(key) || (!send && !accept))
			continue;
		if (!ant_keyring_add(ring, key->index, key->string, strlen(key->string), send,
				     accept))
			return "the key chain has too many current keys";
		if (send)
			trouble = NULL;
	}
	return trouble;
}

static void on_timer(struct event *event)
{
	antd_keys_load(EVENT_ARG(event));
}

void antd_keys_load(struct antd_interface *link)
{
	struct ant_keyring ring = {};

	link->net->key_trouble = NULL;
	if (!link->settings.key_chain[0]) {
		ant_engine_link_keys(link->instance->engine, link->link_id, NULL);
		return;
	}
	link->net->key_trouble = fill(&ring, keychain_lookup(link->settings.key_chain));
	ant_engine_link_keys(link->instance->engine, link->link_id, &ring);
	explicit_bzero(&ring, sizeof(ring));
	event_add_timer(master, on_timer, link, 1, &link->net->t_keys);
}

void antd_keys_stop(struct antd_interface *link)
{
	event_cancel(&link->net->t_keys);
}

void antd_keys_reload_all(void)
{
	struct antd_instance *instance;
	struct antd_interface **link;

	frr_each (antd_instances, &antd_instances, instance)
		darr_foreach_p (instance->links, link)
			antd_keys_load(*link);
}
