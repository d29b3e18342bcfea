// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/bpf/datapath.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/net/boomerang.h"
#include "antd/daemon/uplink/probes.h"

static void on_answer(struct event *event)
{
	struct antd_service *service = EVENT_ARG(event);
	struct antd_instance *instance = service->provider->instance;
	struct antd_batch answers;

	event_add_read(master, on_answer, service, service->ping.fd, &service->t_answer);
	antd_socket_receive(service->ping.fd, &answers);
	for (const struct antd_datagram *answer = answers.datagrams;
	     answer < answers.datagrams + answers.count; answer++)
		ant_engine_uplink_answered(instance->engine, service->provider->ifindex,
					   &answer->from, antd_ping_sent(answer), answer->arrived,
					   antd_now());
	antd_instance_schedule(instance);
}

void antd_probes_review(struct antd_service *service, bool wanted)
{
	const struct antd_provider *provider = service->provider;

	if (!wanted) {
		event_cancel(&service->t_answer);
		antd_ping_close(&service->ping);
	} else if (service->ping.open) {
		return;
	} else if (antd_ping_open_uplink(&service->ping, provider->instance->vrf->vrf_id,
					 provider->ifindex, antd_address_family(service->family))) {
		event_add_read(master, on_answer, service, service->ping.fd, &service->t_answer);
	} else {
		antd_warn_limited(EC_ANT_SOCKET, "Cannot ping through %s: %m",
				  antd_provider_name(provider));
	}
}

/* A gateway may have no route back to any other address of this router's. */
static struct ipaddr source_for(const struct antd_service *service, const struct ipaddr *to)
{
	struct interface *ifp = antd_provider_interface(service->provider);
	const struct connected *own = NULL;

	if (ifp && IS_IPADDR_V6(to) && IN6_IS_ADDR_LINKLOCAL(&to->ipaddr_v6))
		own = connected_get_linklocal(ifp);
	return own ? antd_address_of(own->address) : service->source;
}

void antd_probes_ping(void *instance, uint32_t link_id, const struct ipaddr *to, ant_time_t stamp)
{
	const struct antd_provider *provider = antd_provider_find(instance, link_id);
	const struct antd_service *service =
		provider ? &provider->services[ant_family_of(to)] : NULL;
	struct ipaddr source;

	if (!service || !service->ping.open)
		return;
	source = source_for(service, to);
	antd_ping_send_via(&service->ping, link_id, &service->gateway, &source, to, stamp);
}

void antd_probes_boomerang(struct antd_instance *instance, uint32_t link_id, enum ant_family family)
{
	const struct antd_provider *provider = antd_provider_find(instance, link_id);
	const struct interface *ifp = provider ? antd_provider_interface(provider) : NULL;
	const struct antd_service *service = ifp ? &provider->services[family] : NULL;

	/*
	 * A boomerang needs the BPF program, which alone can see it return. None is sent on an
	 * uplink that is also a link, where the program would count it as traffic from a neighbour.
	 */
	if (service && instance->datapath && !antd_link_find(instance, link_id) &&
	    (!IS_IPADDR_NONE(&service->gateway) || ifp->ll_type != ZEBRA_LLT_ETHER))
		antd_boomerang_throw(instance, link_id, &service->gateway, &service->source);
}

bool antd_probes_tally(const struct antd_service *service, struct antd_bpf_tally *tally)
{
	const struct antd_datapath *datapath = service->provider->instance->datapath;
	uint32_t index = service->provider->slot * ANT_FAMILIES + service->family;
	int cpus = datapath ? antd_datapath_cpus(datapath) : 1;
	struct antd_bpf_tally each[cpus];

	*tally = (struct antd_bpf_tally){};
	if (!datapath || !antd_map_get(datapath, "antd_tallies", &index, each))
		return false;
	for (int cpu = 0; cpu < cpus; cpu++) {
		tally->segments += each[cpu].segments;
		tally->proofs += each[cpu].proofs;
		tally->translated += each[cpu].translated;
		tally->untranslated += each[cpu].untranslated;
	}
	return true;
}

bool antd_probes_read_signs(void *instance, uint32_t link_id, enum ant_family family,
			    struct ant_signs *signs)
{
	const struct antd_provider *provider = antd_provider_find(instance, link_id);
	struct antd_bpf_tally tally;

	if (!provider || !antd_probes_tally(&provider->services[family], &tally))
		return false;
	*signs = (struct ant_signs){ tally.segments, tally.proofs };
	return true;
}
