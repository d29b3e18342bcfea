// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/sense/bpf/datapath.h"
#include "antd/daemon/sense/bpf/hooks.h"

DEFINE_MTYPE_STATIC(ANTD, DATAPATH, "Ant routing BPF program");

struct antd_datapath {
	struct bpf_object *object;
	int counts, arrivals, forwarded, links;
	int cpus;
};

static const uint8_t image[] __attribute__((aligned(8))) = {
#include "antd/daemon/sense/bpf/datapath.bpf.inc"
};

PRINTFRR(2, 0)
static int log_libbpf(enum libbpf_print_level level, const char *format, va_list arguments)
{
	if (level != LIBBPF_DEBUG && DEBUG_MODE_CHECK(&antd_debug_events, DEBUG_MODE_ALL))
		vzlog(LOG_DEBUG, format, arguments);
	return 0;
}

static bool load(struct antd_datapath *datapath)
{
	struct antd_bpf_forwarded forwarded;
	int error = 0;

	datapath->cpus = libbpf_num_possible_cpus();
	datapath->object = bpf_object__open_mem(image, sizeof(image), NULL);
	if (datapath->cpus <= 0 || !datapath->object)
		return false;
	frr_with_privs (&antd_privs)
		error = -bpf_object__load(datapath->object);
	if (error) {
		errno = error;
		return false;
	}

	datapath->counts = bpf_object__find_map_fd_by_name(datapath->object, "antd_counts");
	datapath->arrivals = bpf_object__find_map_fd_by_name(datapath->object, "antd_arrivals");
	datapath->forwarded = bpf_object__find_map_fd_by_name(datapath->object, "antd_forwarded");
	datapath->links = bpf_object__find_map_fd_by_name(datapath->object, "antd_links");
	/* From here on the tables are used without privileges. */
	return antd_datapath_forwarded(datapath, ANTD_BPF_IPV4, &forwarded);
}

struct antd_datapath *antd_datapath_load(char *failure, size_t size)
{
	struct antd_datapath *datapath = XCALLOC(MTYPE_DATAPATH, sizeof(*datapath));

	libbpf_set_print(log_libbpf);
	if (load(datapath))
		return datapath;
	snprintfrr(failure, size,
		   "cannot load the BPF program (%m), which needs Linux 5.19 and CAP_SYS_ADMIN");
	antd_datapath_unload(&datapath);
	return NULL;
}

void antd_datapath_unload(struct antd_datapath **datapath)
{
	if (*datapath)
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

void antd_datapath_detach(struct antd_hooks **hooks)
{
	if (*hooks)
		antd_hooks_detach(*hooks);
	*hooks = NULL;
}

void antd_datapath_set_link(const struct antd_datapath *datapath, uint32_t ifindex, bool is_link)
{
	if (is_link)
		bpf_map_update_elem(datapath->links, &ifindex, &is_link, BPF_ANY);
	else
		bpf_map_delete_elem(datapath->links, &ifindex);
}

void antd_datapath_watch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair)
{
	struct antd_bpf_counts zeros[datapath->cpus];

	memset(zeros, 0, sizeof(zeros));
	bpf_map_update_elem(datapath->counts, pair, zeros, BPF_NOEXIST);
}

void antd_datapath_unwatch(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair)
{
	bpf_map_delete_elem(datapath->counts, pair);
}

bool antd_datapath_counts(const struct antd_datapath *datapath, const struct antd_bpf_pair *pair,
			  struct antd_bpf_counts *sum)
{
	struct antd_bpf_counts each[datapath->cpus];

	if (bpf_map_lookup_elem(datapath->counts, pair, each))
		return false;
	*sum = (struct antd_bpf_counts){};
	for (int cpu = 0; cpu < datapath->cpus; cpu++) {
		sum->sent.packets += each[cpu].sent.packets;
		sum->sent.bytes += each[cpu].sent.bytes;
		sum->received.packets += each[cpu].received.packets;
		sum->received.bytes += each[cpu].received.bytes;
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
