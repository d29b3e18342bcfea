// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of prefixes. */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_PREFIX, "Ant prefix");

uint32_t ant_prefix_hash(const struct ant_prefix *prefix)
{
	return prefix_hash_key(&prefix->prefix);
}

int ant_prefix_compare(const struct ant_prefix *a, const struct ant_prefix *b)
{
	return prefix_cmp(&a->prefix, &b->prefix);
}

int ant_prefix_order_compare(const struct ant_prefix *a, const struct ant_prefix *b)
{
	if (a->prefix.family != b->prefix.family)
		return numcmp(a->prefix.family, b->prefix.family);
	return memcmp(a->prefix.u.val, b->prefix.u.val, prefix_blen(&a->prefix))
		       ?: numcmp(a->prefix.prefixlen, b->prefix.prefixlen);
}

/* The next prefix within `outer` that follows `after`. Begin with `outer` itself as `after`. */
static struct ant_prefix *next_within(const struct ant_engine *engine,
				      const struct ant_prefix *outer, struct ant_prefix *after)
{
	struct ant_prefix *next = ant_prefix_order_next(&engine->prefixes->order, after);

	if (!next || next->prefix.family != outer->prefix.family ||
	    !prefix_match(&outer->prefix, &next->prefix))
		return NULL;
	return next;
}

bool ant_prefix_has_inner(const struct ant_engine *engine, struct ant_prefix *prefix)
{
	return next_within(engine, prefix, prefix) != NULL;
}

static bool exists(const struct ant_prefix *prefix)
{
	return true;
}

/*
 * Updates `nested` for the prefixes within `outer`, which has no prefix around it and is being
 * added or removed. A prefix that has another one around it stays nested either way.
 */
static void nest_within(struct ant_engine *engine, struct ant_prefix *outer, bool present)
{
	const struct ant_prefix *outermost = NULL;

	for (struct ant_prefix *inner = next_within(engine, outer, outer); inner;
	     inner = next_within(engine, outer, inner)) {
		inner->nested =
			present || (outermost && prefix_match(&outermost->prefix, &inner->prefix));
		if (!inner->nested)
			outermost = inner;
		ant_route_set(engine, inner, inner->route);
	}
}

static size_t family_index(const struct prefix *prefix)
{
	return prefix->family == AF_INET6;
}

struct ant_prefix *ant_prefix_find(const struct ant_engine *engine, const struct prefix *prefix)
{
	struct ant_prefix key = { .prefix = *prefix };

	apply_mask(&key.prefix);
	return (struct ant_prefix *)ant_prefix_table_const_find(&engine->prefixes->table, &key);
}

struct ant_prefix *ant_prefix_get(struct ant_engine *engine, const struct prefix *prefix)
{
	struct ant_prefix *entry = ant_prefix_find(engine, prefix);

	if (entry)
		return entry;
	entry = XCALLOC(MTYPE_ANT_PREFIX, sizeof(*entry));
	prefix_copy(&entry->prefix, prefix);
	apply_mask(&entry->prefix);
	ant_prefix_table_add(&engine->prefixes->table, entry);
	ant_split_set_route_count(engine, ant_prefix_table_count(&engine->prefixes->table));
	engine->prefixes->lengths[family_index(prefix)][prefix->prefixlen]++;
	ant_prefix_order_add(&engine->prefixes->order, entry);
	entry->nested = ant_prefix_longest(engine, prefix, prefix->prefixlen - 1, exists) != NULL;
	if (!entry->nested)
		nest_within(engine, entry, true);
	return entry;
}

void ant_prefix_release(struct ant_engine *engine, struct ant_prefix *prefix)
{
	if (prefix->claims || prefix->review_at || prefix->fallback || prefix->to_assign ||
	    prefix->recalled || prefix->notice)
		return;
	if (!prefix->nested)
		nest_within(engine, prefix, false);
	ant_prefix_free(engine, prefix);
}

void ant_prefix_free(struct ant_engine *engine, struct ant_prefix *prefix)
{
	ant_prefix_order_del(&engine->prefixes->order, prefix);
	engine->prefixes->lengths[family_index(&prefix->prefix)][prefix->prefix.prefixlen]--;
	ant_prefix_table_del(&engine->prefixes->table, prefix);
	ant_split_set_route_count(engine, ant_prefix_table_count(&engine->prefixes->table));
	XFREE(MTYPE_ANT_PREFIX, prefix);
}

struct ant_prefix *ant_prefix_longest(const struct ant_engine *engine, const struct prefix *address,
				      int length, bool (*test)(const struct ant_prefix *))
{
	struct prefix key = *address;

	for (; length >= 0; length--) {
		struct ant_prefix *entry;

		if (!engine->prefixes->lengths[family_index(address)][length])
			continue;
		key.prefixlen = length;
		entry = ant_prefix_find(engine, &key);
		if (entry && test(entry))
			return entry;
	}
	return NULL;
}

static bool is_routed(const struct ant_prefix *prefix)
{
	return prefix->route.kind == ANT_ROUTE_VIA;
}

static bool is_routed_or_local(const struct ant_prefix *prefix)
{
	return is_routed(prefix) || prefix->local;
}

struct ant_prefix *ant_prefix_match(const struct ant_engine *engine, const struct prefix *address)
{
	struct ant_prefix *found =
		ant_prefix_longest(engine, address, address->prefixlen, is_routed_or_local);

	return found && is_routed(found) ? found : NULL;
}

bool ant_prefix_is_covered(const struct ant_engine *engine, const struct ant_prefix *prefix)
{
	return prefix->nested &&
	       ant_prefix_longest(engine, &prefix->prefix, prefix->prefix.prefixlen - 1,
				  is_routed) != NULL;
}

void ant_prefix_encode(struct prefix *prefix, ant_msg_claim *message)
{
	ant__wire__claim__init(message);
	message->address = (ProtobufCBinaryData){ PSIZE(prefix->prefixlen), prefix->u.val };
	message->length = prefix->prefixlen;
	message->ipv6 = prefix->family == AF_INET6;
}

struct prefix ant_prefix_decode(const ant_msg_claim *message)
{
	struct prefix prefix = { .family = message->ipv6 ? AF_INET6 : AF_INET,
				 .prefixlen = message->length };

	if (message->address.len)
		memcpy(prefix.u.val, message->address.data, message->address.len);
	apply_mask(&prefix);
	return prefix;
}

bool ant_prefixes_include(const struct ant_engine *engine, enum ant_family family)
{
	for (size_t length = 0; length <= IPV6_MAX_BITLEN; length++)
		if (engine->prefixes->lengths[family][length])
			return true;
	return false;
}
