// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "lib/darr.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/sense/bpf/datapath.h"
#include "antd/daemon/sense/bpf/hooks.h"
#include "antd/daemon/sense/bpf/object.h"

DEFINE_MTYPE_STATIC(ANTD, DATAPATH, "Ant routing BPF program");

#define MOST_SAMPLES 2048

struct antd_datapath {
	struct bpf_object *object;
	int counts, arrivals, forwarded, settings, sampling, routes, pauses;
	struct ring_buffer *samples;
	struct antd_bpf_sample *taken; /* darr */
	uint64_t packets;	       /* that the samples so far stand for */
	struct antd_bpf_settings wanted;
	int cpus;
};

static const uint8_t image[] __attribute__((aligned(8))) = {
#include "antd/daemon/sense/bpf/datapath.bpf.inc"
};

static int on_sample(void *arg, void *sample, size_t size)
{
	struct antd_datapath *datapath = arg;

	darr_push(datapath->taken, *(struct antd_bpf_sample *)sample);
	/* Or a flood could fill the ring as fast as it is read. */
	return darr_len(datapath->taken) < MOST_SAMPLES ? 0 : -ENOBUFS;
}

static int map(const struct antd_datapath *datapath, const char *name)
{
	return bpf_object__find_map_fd_by_name(datapath->object, name);
}

static bool load(struct antd_datapath *datapath)
{
	struct antd_bpf_forwarded forwarded;

	datapath->cpus = libbpf_num_possible_cpus();
	datapath->object = antd_object_load(image, sizeof(image));
	if (datapath->cpus <= 0 || !datapath->object)
		return false;

	datapath->counts = map(datapath, "antd_counts");
	datapath->arrivals = map(datapath, "antd_arrivals");
	datapath->forwarded = map(datapath, "antd_forwarded");
	datapath->settings = map(datapath, "antd_settings");
	datapath->sampling = map(datapath, "antd_sampling");
	datapath->routes = map(datapath, "antd_routes");
	datapath->pauses = map(datapath, "antd_pauses");
	datapath->samples =
		ring_buffer__new(map(datapath, "antd_samples"), on_sample, datapath, NULL);
	/* From here on the tables are used without privileges. */
	return datapath->samples && antd_datapath_forwarded(datapath, ANTD_BPF_IPV4, &forwarded);
}

struct antd_datapath *antd_datapath_load(char *failure, size_t size)
{
	struct antd_datapath *datapath = XCALLOC(MTYPE_DATAPATH, sizeof(*datapath));

	if (load(datapath))
		return datapath;
	snprintfrr(failure, size,
		   "cannot load the BPF program (%m), which needs Linux 5.19 and CAP_SYS_ADMIN");
	antd_datapath_unload(&datapath);
	return NULL;
}

void antd_datapath_unload(struct antd_datapath **datapath)
{
	if (!*datapath)
		return;
	ring_buffer__free((*datapath)->samples);
	darr_free((*datapath)->taken);
	bpf_object__close((*datapath)->object);
	XFREE(MTYPE_DATAPATH, *datapath);
}

static int program(const struct antd_datapath *datapath, const char *name)
{
	return bpf_program__fd(bpf_object__find_program_by_name(datapath->object, name));
}

struct antd_hooks *antd_datapath_attach(const struct antd_datapath *datapath,
					const struct interface *ifp, char *failure, size_t size)
{
	bool ethernet = ifp->ll_type == ZEBRA_LLT_ETHER;

	return antd_hooks_attach(ifp, program(datapath, ethernet ? "antd_ether_in" : "antd_ip_in"),
				 program(datapath, ethernet ? "antd_ether_out" : "antd_ip_out"),
				 failure, size);
}

struct antd_hooks *antd_datapath_attach_edge(const struct antd_datapath *datapath,
					     const struct interface *ifp, char *failure,
					     size_t size)
{
	const char *name = ifp->ll_type == ZEBRA_LLT_ETHER ? "antd_ether_edge" : "antd_ip_edge";

	return antd_hooks_attach(ifp, program(datapath, name), -1, failure, size);
}

void antd_datapath_detach(struct antd_hooks **hooks)
{
	if (*hooks)
		antd_hooks_detach(*hooks);
	*hooks = NULL;
}

/* True if the pair is at `place`, with the counts in `each`. Or else that place is free, or none.
 */
static bool find(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
		 uint32_t *place, struct antd_bpf_counts *each)
{
	*place = ANTD_BPF_PLACES;
	for (uint32_t probe = 0; probe < ANTD_BPF_PROBES; probe++) {
		uint32_t tried = antd_bpf_place(pair, probe);

		if (bpf_map_lookup_elem(datapath->counts, &tried, each))
			break;
		if (antd_bpf_same_pair(&each->pair, pair)) {
			*place = tried;
			return true;
		}
		if (*place == ANTD_BPF_PLACES &&
		    (!each->pair.ifindex || each->pair.ifindex == ANTD_BPF_VACATED))
			*place = tried;
		if (!each->pair.ifindex)
			break;
	}
	return false;
}

static void set_watched(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			bool watched)
{
	struct antd_bpf_pair vacated = { ANTD_BPF_VACATED };
	struct antd_bpf_counts each[datapath->cpus];
	uint32_t place;

	if (find(datapath, pair, &place, each) == watched)
		return;
	for (int cpu = 0; cpu < datapath->cpus; cpu++)
		each[cpu] = (struct antd_bpf_counts){ watched ? *pair : vacated };
	bpf_map_update_elem(datapath->counts, &place, each, BPF_ANY);
}

void antd_datapath_set_link(const struct antd_datapath *datapath, uint32_t ifindex, bool is_link)
{
	set_watched(datapath, &(struct antd_bpf_pair){ ifindex, ANTD_BPF_LINK }, is_link);
}

void antd_datapath_watch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair)
{
	set_watched(datapath, pair, true);
}

void antd_datapath_unwatch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair)
{
	set_watched(datapath, pair, false);
}

bool antd_datapath_counts(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			  struct antd_bpf_counts *sum)
{
	struct antd_bpf_counts each[datapath->cpus];
	uint32_t place;

	if (!find(datapath, pair, &place, each))
		return false;
	*sum = (struct antd_bpf_counts){};
	for (int cpu = 0; cpu < datapath->cpus; cpu++) {
		sum->sent.packets += each[cpu].sent.packets;
		sum->sent.bytes += each[cpu].sent.bytes;
		sum->received.packets += each[cpu].received.packets;
		sum->received.bytes += each[cpu].received.bytes;
		sum->greeted_ns = MAX(sum->greeted_ns, each[cpu].greeted_ns);
	}
	return true;
}

bool antd_datapath_arrival(const struct antd_datapath *datapath,
			   const struct antd_bpf_packet *packet, struct antd_bpf_arrival *arrival)
{
	return !bpf_map_lookup_elem(datapath->arrivals, packet, arrival);
}

bool antd_datapath_forwarded(const struct antd_datapath *datapath, uint32_t family,
			     struct antd_bpf_forwarded *sum)
{
	struct antd_bpf_forwarded each[datapath->cpus];

	if (bpf_map_lookup_elem(datapath->forwarded, &family, each))
		return false;
	*sum = (struct antd_bpf_forwarded){};
	for (int cpu = 0; cpu < datapath->cpus; cpu++) {
		sum->data += each[cpu].data;
		sum->boomerangs += each[cpu].boomerangs;
	}
	return true;
}

void antd_datapath_set_ratio(struct antd_datapath *datapath, uint32_t ratio)
{
	datapath->wanted.ratio = ratio;
	bpf_map_update_elem(datapath->settings, &(uint32_t){ 0 }, &datapath->wanted, BPF_ANY);
}

const struct antd_bpf_sample *antd_datapath_samples(struct antd_datapath *datapath,
						    uint64_t *packets)
{
	struct antd_bpf_sampling each[datapath->cpus];
	uint64_t before = datapath->packets;

	darr_reset(datapath->taken);
	ring_buffer__consume(datapath->samples);
	if (darr_len(datapath->taken) &&
	    !bpf_map_lookup_elem(datapath->sampling, &(uint32_t){ 0 }, each)) {
		datapath->packets = 0;
		for (int cpu = 0; cpu < datapath->cpus; cpu++)
			datapath->packets += each[cpu].packets;
	}
	*packets = datapath->packets - before;
	return datapath->taken;
}

void antd_datapath_set_seed(struct antd_datapath *datapath, uint32_t seed)
{
	datapath->wanted.seed = seed;
	bpf_map_update_elem(datapath->settings, &(uint32_t){ 0 }, &datapath->wanted, BPF_ANY);
}

void antd_datapath_set_route(const struct antd_datapath *datapath, const struct prefix *prefix,
			     uint64_t dest)
{
	struct antd_bpf_prefix key = { ANTD_BPF_PREFIX_LENGTH(prefix->prefixlen),
				       prefix->family == AF_INET ? ANTD_BPF_IPV4 : ANTD_BPF_IPV6 };

	memcpy(key.address, prefix->u.val, prefix_blen(prefix));
	if (dest)
		bpf_map_update_elem(datapath->routes, &key, &dest, BPF_ANY);
	else
		bpf_map_delete_elem(datapath->routes, &key);
}

void antd_datapath_clear_routes(const struct antd_datapath *datapath)
{
	struct antd_bpf_prefix key;

	while (!bpf_map_get_next_key(datapath->routes, NULL, &key) &&
	       !bpf_map_delete_elem(datapath->routes, &key))
		;
}

void antd_datapath_set_pause(const struct antd_datapath *datapath, uint64_t dest,
			     const uint32_t *milliseconds)
{
	if (milliseconds)
		bpf_map_update_elem(datapath->pauses, &dest, milliseconds, BPF_ANY);
	else
		bpf_map_delete_elem(datapath->pauses, &dest);
}
