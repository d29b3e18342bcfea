// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A queue that delays or drops packets on purpose is not the link's congestion. That is a delay
 * line, or a policy: a part of the tree with a ceiling below the link's rate, such as a subscriber.
 *
 * The root's figures are always fresh, and those further down may be seconds old. So the root says
 * how much was dropped, and the rest of the tree only in what proportions.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "antd/daemon/sense/shaper.h"

/*
 * A class whose ceiling is this share of the link's rate is taken to shape the whole link, and not
 * to be a policy. For the default class the second, lower share is enough.
 */
#define WHOLE_LINK 0.9
#define MOST_OF_LINK 0.5
/* Traffic under this rate in bit/s, or under this share, may be only control traffic. */
#define DATA_RATE 64e3
#define DATA_SHARE 0.1

struct antd_shaper_node {
	struct antd_queue queue;
	struct antd_shaper_node *children, *next;
	uint64_t rate; /* the most that it and its children let through */
	bool is_default;

	/*
	 * The counters when the tree was built, and how much they had risen since it was built
	 * before.
	 */
	uint64_t bytes, new_bytes;
	uint32_t drops, new_drops;
	bool had_backlog, was_at_limit;
	bool bypassed; /* data takes a way round the shapers under it */
};

#define each_child(node, child)                                                                    \
	for (struct antd_shaper_node * (child) = (node)->children; (child); (child) = (child)->next)

static int by_id(const void *a, const void *b)
{
	return numcmp(((const struct antd_shaper_node *)a)->queue.id,
		      ((const struct antd_shaper_node *)b)->queue.id);
}

static struct antd_shaper_node *find(const struct antd_shaper_node *nodes, uint32_t id)
{
	struct antd_shaper_node key = { .queue.id = id };

	return nodes ? bsearch(&key, nodes, darr_len(nodes), sizeof(key), by_id) : NULL;
}

static uint64_t growth(uint64_t now, uint64_t before)
{
	return now >= before ? now - before : now;
}

/* NOLINTBEGIN(misc-no-recursion): the kernel bounds the depth. */
static uint64_t find_rate(struct antd_shaper_node *node)
{
	bool shaped = false;
	uint64_t sum = 0;

	each_child (node, child)
		if (find_rate(child) != ANTD_UNLIMITED) {
			sum += MIN(child->rate, ANTD_UNLIMITED - sum);
			shaped = true;
		}
	node->rate = shaped && !node->bypassed ? MIN(sum, node->queue.limit) : node->queue.limit;
	return node->rate;
}

/*
 * Finds where data bypasses the shapers, through an unshaped band or transmit queue or through
 * HTB's direct queue. Such a way counts only while data uses it.
 */
static void find_bypasses(struct antd_shaper_node *node, double elapsed)
{
	double least = DATA_RATE / 8 * elapsed, unshaped = (double)node->new_bytes;

	each_child (node, child) {
		find_bypasses(child, elapsed);
		if (child->rate != ANTD_UNLIMITED)
			unshaped -= (double)child->new_bytes;
	}
	if (node->children && node->children->queue.layout == ANTD_QUEUE_CLASS &&
	    (double)node->new_bytes > least)
		node->bypassed = unshaped > MAX(least, DATA_SHARE * (double)node->new_bytes);
	find_rate(node);
}

/* The limits that apply to a packet on its way from the root to a node. */
struct path {
	double link_rate, rate;
	bool policy, at_limit;
};

struct account {
	double backlog, drops;
};

struct accounts {
	struct account link, policy, line;
	bool has_policy, has_line;
};

static void descend(const struct antd_shaper_node *node, struct path *path)
{
	double limit = (double)node->queue.limit;

	path->rate = MIN(path->rate, limit);
	if (limit >= (node->is_default ? MOST_OF_LINK : WHOLE_LINK) * path->link_rate)
		return;
	path->policy = true;
	path->at_limit |= node->queue.at_limit || node->was_at_limit;
}

static void account(const struct antd_shaper_node *node, struct path path, struct accounts *all)
{
	const struct antd_queue *queue = &node->queue;
	double backlog = node->children ? 0 : queue->backlog, drops = node->new_drops;
	struct account *payer;

	descend(node, &path);
	each_child (node, child) {
		struct path branch = path;

		/*
		 * Flows land on a transmit queue by chance, so its shaper is no policy. It limits
		 * the link.
		 */
		if (queue->layout == ANTD_QUEUE_SPREAD)
			branch.link_rate = MIN(path.link_rate, (double)child->rate);
		account(child, branch, all);
		drops -= child->new_drops;
	}
	if (node->children && queue->layout != ANTD_QUEUE_WRAPPER)
		return;

	/* Little's law gives the most that can be in a delay line. */
	if (queue->delays)
		backlog = MAX(backlog - path.rate / 8 * queue->delay, 0);
	all->has_line |= queue->delays;
	all->has_policy |= path.policy;

	/*
	 * A class that had a backlog without being at its ceiling, at the time of the survey, was
	 * waiting for the link. Its backlog is then congestion and not policy.
	 */
	if (path.policy && (path.at_limit || !backlog || !node->had_backlog))
		payer = &all->policy;
	else
		payer = queue->delays && !backlog ? &all->line : &all->link;
	payer->backlog += backlog;
	payer->drops += MAX(drops, 0);
}
/* NOLINTEND(misc-no-recursion) */

/* What a delay line drops is neither congestion nor policy: it passes for loss on the wire. */
static void share_drops(struct antd_shaper *shaper, const struct accounts *all, double drops)
{
	double link = all->link.drops, policy = all->policy.drops, line = all->line.drops;

	/* They have only just begun. */
	if (link + policy + line == 0) {
		link = all->link.backlog;
		policy = all->policy.backlog;
	}
	if (link + policy + line == 0) {
		policy = all->has_policy;
		line = !policy && all->has_line;
		link = !policy && !line;
	}
	shaper->dropped += drops * link / (link + policy + line);
	shaper->policed += drops * policy / (link + policy + line);
}

void antd_shaper_read(struct antd_shaper *shaper, uint64_t link_rate,
		      struct antd_shaper_reading *reading)
{
	const struct antd_queue *root = shaper->root ? &shaper->root->queue : NULL;
	struct accounts all = {};

	*reading = (struct antd_shaper_reading){ .rate = ANTD_UNLIMITED };
	if (root) {
		reading->rate = find_rate(shaper->root);
		link_rate = MIN(link_rate, reading->rate);
		account(shaper->root, (struct path){ (double)link_rate, (double)link_rate }, &all);

		reading->backlog = root->backlog;
		if (all.has_policy || all.has_line)
			reading->backlog = MIN(all.link.backlog, (double)root->backlog);
		reading->policed_backlog = root->backlog - reading->backlog;
		share_drops(shaper, &all, growth(root->drops, shaper->root_drops));
		shaper->root_drops = root->drops;
	}
	reading->dropped = shaper->dropped;
	reading->policed = shaper->policed;
}

static void compare(struct antd_shaper_node *node, const struct antd_shaper_node *earlier)
{
	static const struct antd_shaper_node unseen = { .queue.at_limit = true };

	earlier = earlier ? earlier : &unseen;
	node->bytes = node->queue.bytes;
	node->drops = node->queue.drops;
	node->new_bytes = growth(node->bytes, earlier->bytes);
	node->new_drops = growth(node->drops, earlier->drops);
	node->had_backlog = node->queue.backlog > 0;
	node->was_at_limit = earlier->queue.at_limit;
	node->bypassed = earlier->bypassed;
}

/*
 * Hangs the node under its parent class. If that class is not known, as with a qdisc that only
 * wraps another, the node hangs under the class's qdisc.
 */
static void hang(struct antd_shaper *shaper, struct antd_shaper_node *node)
{
	const struct antd_shaper_node *qdisc = find(shaper->nodes, TC_H_MAJ(node->queue.id));
	struct antd_shaper_node *parent = find(shaper->nodes, node->queue.parent);

	if (node->queue.parent == TC_H_ROOT) {
		shaper->root = node;
		return;
	}
	if (!parent)
		parent = find(shaper->nodes, TC_H_MAJ(node->queue.parent));
	if (!parent)
		return;
	node->next = parent->children;
	parent->children = node;
	node->is_default = qdisc && qdisc->queue.default_class == node->queue.id;
}

void antd_shaper_rebuild(struct antd_shaper *shaper, const struct antd_queue *queues, size_t count,
			 double elapsed)
{
	struct antd_shaper_node *earlier = shaper->nodes, *node;

	shaper->nodes = shaper->root = NULL;
	for (size_t i = 0; i < count; i++) {
		darr_push(shaper->nodes, (struct antd_shaper_node){ .queue = queues[i] });
		compare(darr_last(shaper->nodes), find(earlier, queues[i].id));
	}
	darr_free(earlier);

	if (!count)
		return;
	qsort(shaper->nodes, count, sizeof(*node), by_id);
	darr_foreach_p (shaper->nodes, node)
		hang(shaper, node);
	if (shaper->root)
		find_bypasses(shaper->root, elapsed);
}

bool antd_shaper_update(struct antd_shaper *shaper, const struct antd_queue *queue)
{
	struct antd_shaper_node *node = find(shaper->nodes, queue->id);

	if (!node || node->queue.parent != queue->parent || node->queue.layout != queue->layout)
		return false;
	node->queue = *queue;
	return true;
}

bool antd_shaper_is_absent(const struct antd_shaper *shaper)
{
	return shaper->root && shaper->root->queue.layout == ANTD_QUEUE_ABSENT;
}

void antd_shaper_clear(struct antd_shaper *shaper)
{
	darr_free(shaper->nodes);
	*shaper = (struct antd_shaper){};
}
