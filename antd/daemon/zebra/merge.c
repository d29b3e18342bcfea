// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/jhash.h"

#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/merge.h"

DEFINE_MTYPE_STATIC(ANTD, MERGE, "Ant routing merged group");

PREDECL_HASH(merges);

struct merge {
	struct merges_item item;
	uint32_t id;
	uint32_t *parts; /* darr: ids of antd's groups */
};

static int merge_compare(const struct merge *a, const struct merge *b)
{
	return numcmp(a->id, b->id);
}

static uint32_t merge_hash(const struct merge *merge)
{
	return jhash_1word(merge->id, 0);
}

DECLARE_HASH(merges, struct merge, item, merge_compare, merge_hash);
static struct merges_head merges = INIT_HASH(merges);

static struct merge *merge_find(uint32_t id)
{
	return merges_find(&merges, &(struct merge){ .id = id });
}

void antd_merge_add(uint32_t id, uint32_t part)
{
	struct merge *merge = merge_find(id);

	if (!merge) {
		merge = XCALLOC(MTYPE_MERGE, sizeof(*merge));
		merge->id = id;
		merges_add(&merges, merge);
	}
	darr_push(merge->parts, part);
}

void antd_merge_forget(uint32_t id)
{
	struct merge *merge = merge_find(id);

	if (!merge)
		return;
	merges_del(&merges, merge);
	darr_free(merge->parts);
	XFREE(MTYPE_MERGE, merge);
}

void antd_merges_forget(void)
{
	while (merges_count(&merges))
		antd_merge_forget(merges_first(&merges)->id);
}

static const struct antd_path *path_of(uint32_t id, const struct antd_interface *link)
{
	const struct antd_group *group = antd_group_find(id);

	return group && group->path->instance == link->instance ? group->path : NULL;
}

static double share_of_link(const struct antd_path *path, const struct antd_interface *link)
{
	const struct ant_next_hop *hop;
	double part = 0, total = 0;

	darr_foreach_p (path->hops, hop) {
		total += hop->weight;
		part += hop->link_id == link->link_id ? hop->weight : 0;
	}
	return part ? part / total : 0;
}

/*
 * The kernel does not know which of the merged groups a packet belongs to. So the flow is given to
 * one of them by lot, in proportion to what each sends by this link.
 */
static const struct antd_path *draw_part(const struct merge *merge,
					 const struct antd_sample *sample)
{
	const struct antd_path *chosen = NULL;
	const uint32_t *part;
	double total = 0;

	darr_foreach_p (merge->parts, part) {
		const struct antd_path *path = path_of(*part, sample->link);
		double share = path ? share_of_link(path, sample->link) : 0;

		total += share;
		if (total * jhash_2words(sample->flow, *part, 0) < share * 0x1p32)
			chosen = path;
	}
	return chosen;
}

ant_dest_id_t antd_merge_destination(const struct antd_sample *sample)
{
	const struct merge *merge = merge_find(sample->group);
	const struct antd_path *path =
		merge ? draw_part(merge, sample) : path_of(sample->group, sample->link);

	return path ? path->dest : 0;
}
