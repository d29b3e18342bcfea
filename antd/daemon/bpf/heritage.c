// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <bpf/bpf.h>

#include "antd/daemon/bpf/heritage.h"
#include "antd/daemon/bpf/maps.h"
#include "antd/daemon/core/antd.h"

#define MOST_MAPS 32

/* The flows, and what it takes to go on holding them until the new run knows better. */
static const char *const inherited[] = { "antd_flow_table", "antd_steering", "antd_hops",
					 "antd_sides" };

/* The program's map with the same name and shape, or -1. */
static int open_twin(int program, const struct bpf_map *map)
{
	uint32_t ids[MOST_MAPS];
	struct bpf_prog_info info = { .nr_map_ids = MOST_MAPS, .map_ids = (uintptr_t)ids };
	uint32_t size = sizeof(info);

	if (bpf_obj_get_info_by_fd(program, &info, &size))
		return -1;
	for (uint32_t i = 0; i < info.nr_map_ids && i < MOST_MAPS; i++) {
		struct bpf_map_info found = {};
		int fd = bpf_map_get_fd_by_id(ids[i]);

		if (fd < 0)
			continue;
		size = sizeof(found);
		if (!bpf_obj_get_info_by_fd(fd, &found, &size) &&
		    strmatch(found.name, bpf_map__name(map)) && found.type == bpf_map__type(map) &&
		    found.key_size == bpf_map__key_size(map) &&
		    found.value_size == bpf_map__value_size(map) &&
		    found.max_entries == bpf_map__max_entries(map))
			return fd;
		close(fd);
	}
	return -1;
}

static bool is_own(int program, const struct antd_heritage *heritage)
{
	int fd =
		open_twin(program, bpf_object__find_map_by_name(heritage->object, "antd_settings"));
	struct antd_bpf_settings settings = {};

	if (fd < 0)
		return false;
	bpf_map_lookup_elem(fd, &(uint32_t){ 0 }, &settings);
	close(fd);
	return settings.owner == heritage->owner;
}

static void take(int program, struct antd_heritage *heritage)
{
	for (size_t i = 0; i < array_size(inherited); i++) {
		struct bpf_map *map = bpf_object__find_map_by_name(heritage->object, inherited[i]);
		int fd = open_twin(program, map);

		if (fd < 0)
			continue;
		bpf_map__reuse_fd(map, fd);
		close(fd);
	}
	heritage->taken = true;
}

bool antd_heritage_claim(int program, void *arg)
{
	struct antd_heritage *heritage = arg;
	bool own = false;

	frr_with_privs (&antd_privs) {
		own = is_own(program, heritage);
		if (own && !heritage->taken)
			take(program, heritage);
	}
	return own;
}
