// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <math.h>

#include "antd/daemon/sense/counts.h"
#include "antd/daemon/steer/hops.h"
#include "antd/daemon/steer/htb.h"
#include "antd/daemon/steer/lines.h"

#define NS_IN_SECOND 1e9

struct antd_line {
	struct ipaddr neighbor;
	uint32_t name; /* the program's, which changes with a MAC address */
	struct antd_htb_branch branch;
	int error; /* of the last change to the branch */
};

static struct antd_line *find(const struct antd_instance *instance, uint32_t link_id,
			      const struct ipaddr *neighbor)
{
	struct antd_line *line;

	if (!instance->steer)
		return NULL;
	darr_foreach_p (instance->steer->lines, line)
		if (line->branch.ifindex == (ifindex_t)link_id &&
		    ipaddr_is_same(&line->neighbor, neighbor))
			return line;
	return NULL;
}

static bool is_shaped(const struct antd_line *line)
{
	return line && line->branch.limit;
}

static struct antd_bpf_line load(const struct antd_instance *instance, const struct antd_line *line)
{
	struct antd_bpf_line value = {};

	antd_map_get(instance->datapath, "antd_lines", &line->branch.place, &value);
	return value;
}

/*
 * Whatever the BPF program books between the reading of a line and this write is lost. The engine
 * corrects that when it next measures the queue.
 */
static void store(const struct antd_instance *instance, const struct antd_line *line,
		  const struct antd_bpf_line *value)
{
	antd_map_set(instance->datapath, "antd_lines", &line->branch.place, value);
}

static void apply(const struct antd_instance *instance, struct antd_line *line,
		  const struct ant_pace *pace)
{
	struct antd_bpf_line value;

	line->error = pace->queue > 0 ? antd_htb_set(instance->netlink, &line->branch, pace) : 0;
	value = load(instance, line);
	value.slowness = ANT_SLOWNESS(pace->rate);
	value.queue_ns = lround(pace->queue * NS_IN_SECOND);
	value.booked = pace->booked;
	value.shaped = is_shaped(line);
	store(instance, line, &value);
}

void antd_lines_pace(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		     const struct ant_pace *pace)
{
	struct antd_line *line = find(instance, link_id, neighbor);

	if (line)
		apply(instance, line, pace);
}

double antd_lines_book(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		       double seconds)
{
	const struct antd_line *line = find(instance, link_id, neighbor);
	int64_t now = antd_now() * 1000, ahead;
	struct antd_bpf_line value;

	if (!line)
		return 0;
	value = load(instance, line);
	ahead = MAX((int64_t)value.booked_until - now, 0) + llround(seconds * NS_IN_SECOND);
	value.booked_until = now + MAX(ahead, 0);
	if (seconds != 0)
		store(instance, line, &value);
	return (double)MAX(ahead, 0) / NS_IN_SECOND;
}

bool antd_lines_count(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
		      struct ant_counts *counts)
{
	const struct antd_instance *instance = arg;
	const struct antd_line *line = find(instance, link_id, neighbor);

	return is_shaped(line) && antd_htb_count(instance->netlink, &line->branch, counts);
}

static bool is_current(const struct antd_instance *instance, const struct antd_line *line)
{
	const struct antd_interface *link = antd_link_find(instance, line->branch.ifindex);
	const struct ant_neighbor *neighbor =
		link ? antd_link_neighbor(link, &line->neighbor) : NULL;

	return neighbor && ant_pace_applies(&neighbor->gauge.pace) &&
	       antd_hops_name(instance, neighbor) == line->name &&
	       line->branch.mtu == link->config.mtu && (link->config.shaped || !is_shaped(line));
}

static void remove_line(struct antd_instance *instance, size_t index)
{
	const struct antd_line *line = &instance->steer->lines[index];

	store(instance, line, &(struct antd_bpf_line){});
	if (is_shaped(line))
		antd_htb_prune(instance->netlink, &line->branch);
	darr_remove(instance->steer->lines, index);
}

static struct antd_line *add_line(struct antd_instance *instance,
				  const struct ant_neighbor *neighbor)
{
	const struct antd_interface *link = antd_link_find(instance, neighbor->link->id);
	uint32_t place = link ? antd_counts_place(link, &neighbor->address) : ANTD_BPF_PLACES;
	struct antd_line line = { neighbor->address,
				  antd_hops_name(instance, neighbor),
				  { neighbor->link->id, place, neighbor->link->config.mtu } };

	if (place >= ANTD_BPF_PLACES)
		return NULL;
	darr_push(instance->steer->lines, line);
	return darr_last(instance->steer->lines);
}

bool antd_lines_review(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;

	for (size_t i = darr_len(steer->lines); i--;)
		if (!is_current(instance, &steer->lines[i]))
			remove_line(instance, i);
	ant_each_neighbor (instance->engine, neighbor) {
		struct antd_line *line;

		if (!ant_pace_applies(&neighbor->gauge.pace))
			continue;
		line = find(instance, neighbor->link->id, &neighbor->address);
		if (line && !line->error)
			continue;
		line = line ?: add_line(instance, neighbor);
		if (line)
			apply(instance, line, &neighbor->gauge.pace);
	}
	return darr_len(steer->lines);
}

uint32_t antd_lines_place(const struct antd_instance *instance, const struct ant_neighbor *neighbor)
{
	const struct antd_line *line = find(instance, neighbor->link->id, &neighbor->address);

	return line ? line->branch.place : ANTD_BPF_PLACES;
}

const char *antd_lines_queue(const struct antd_instance *instance,
			     const struct ant_neighbor *neighbor)
{
	const struct antd_line *line = find(instance, neighbor->link->id, &neighbor->address);

	if (!is_shaped(line))
		return NULL;
	return line->branch.has_cake ? "cake" : "fifo";
}

void antd_lines_warn(const struct antd_instance *instance, json_object *warnings)
{
	const struct antd_line *line;

	darr_foreach_p (instance->steer->lines, line)
		if (line->error)
			json_array_string_addf(
				warnings, "Interface %s is not shaped towards %pIA: %s",
				ifindex2ifname(line->branch.ifindex, instance->vrf->vrf_id),
				&line->neighbor, safe_strerror(line->error));
}

void antd_lines_stop(struct antd_instance *instance)
{
	while (darr_len(instance->steer->lines))
		remove_line(instance, darr_lasti(instance->steer->lines));
	darr_free(instance->steer->lines);
}
