// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/ingress.h"
#include "antd/daemon/sense/sensor.h"
#include "antd/daemon/sense/count_maps.h"

DEFINE_MTYPE_STATIC(ANTD, COUNTS, "Ant routing data counts");

static_assert(ANTD_BPF_UDP_PORT == ANTD_UDP_PORT && ANTD_BPF_HOP_LIMIT == ANTD_HOP_LIMIT,
	      "the BPF program must know control packets");
static_assert(ANTD_BPF_BOOMERANG == ANTD_BOOMERANG_PROTOCOL, "and boomerang ants");

#define ATTACH_INTERVAL (10 * ANT_SECOND)
/* Checking a peer's addresses takes a system call, so it is done only this often. */
#define CHECK_INTERVAL (250 * ANT_MS)
/* So many packets in a row that the program did not see mean that it was taken off. */
#define MOST_UNSEEN 8

struct peer {
	struct ipaddr address;
	struct antd_bpf_pair pair;
	ant_time_t heard, checked;
	struct antd_ingress_account account;
};

struct antd_link_counts {
	ant_time_t attached;
	uint32_t unseen;
	struct peer *peers; /* darr */
	struct antd_ingress ingress;
};

static struct antd_datapath *datapath_of(const struct antd_interface *link)
{
	return link->instance->datapath;
}

static bool has_room_for_others(const struct connected *connected)
{
	const struct prefix *address = connected->address;

	if (CONNECTED_PEER(connected) ||
	    (address->family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&address->u.prefix6)))
		return false;
	/* A /32 or /128 address does not tell how many others are on the link. */
	return address->prefixlen < prefix_blen(address) * 8 - 2 || is_host_route(address);
}

/* WireGuard and tun claim to be point-to-point with any number of peers: ask their addresses. */
static bool can_tell_peers_apart(struct interface *ifp)
{
	struct connected *connected;

	if (ifp->ll_type == ZEBRA_LLT_ETHER)
		return true;
	if (!if_is_pointopoint(ifp))
		return false;
	if (ifp->ll_type == ZEBRA_LLT_UNKNOWN)
		frr_each (if_connected, ifp->connected, connected)
			if (has_room_for_others(connected))
				return false;
	return true;
}

static struct peer *find_peer(const struct antd_interface *link, const struct ipaddr *address)
{
	struct peer *peer;

	darr_foreach_p (link->counts->peers, peer)
		if (ipaddr_is_same(&peer->address, address))
			return peer;
	return NULL;
}

/*
 * Whether another neighbour has the same pair of MAC addresses, so that the two share their counts.
 */
static bool shares_pair(const struct antd_interface *link, const struct peer *peer)
{
	const struct peer *other;

	darr_foreach_p (link->counts->peers, other)
		if (other != peer && antd_bpf_same_pair(&other->pair, &peer->pair) &&
		    antd_link_neighbor(link, &other->address))
			return true;
	return false;
}

static void forget(struct antd_interface *link, size_t index)
{
	struct antd_bpf_pair pair = link->counts->peers[index].pair;
	const struct peer *other;

	darr_remove(link->counts->peers, index);
	darr_foreach_p (link->counts->peers, other)
		if (antd_bpf_same_pair(&other->pair, &pair))
			return;
	antd_count_maps_watch(datapath_of(link), &pair, false);
}

static void learn(struct antd_interface *link, const struct peer *peer)
{
	for (size_t i = darr_len(link->counts->peers); i--;) {
		const struct ipaddr *address = &link->counts->peers[i].address;

		if (ipaddr_is_same(address, &peer->address) || !antd_link_neighbor(link, address))
			forget(link, i);
	}
	darr_push(link->counts->peers, *peer);
	antd_count_maps_watch(datapath_of(link), &peer->pair, true);
}

static void attach(struct antd_interface *link)
{
	antd_datapath_attach(datapath_of(link), link->ifp);
	link->counts->attached = antd_now();
}

static bool find_arrival(const struct antd_interface *link, const uint8_t *data, size_t length,
			 struct antd_bpf_arrival *arrival)
{
	struct antd_bpf_packet packet = { .ifindex = link->link_id };

	memcpy(packet.head, data, MIN(length, sizeof(packet.head)));
	return antd_map_get(datapath_of(link), "antd_arrivals", &packet, arrival);
}

bool antd_counts_hear(struct antd_interface *link, const struct antd_datagram *datagram)
{
	struct antd_link_counts *counts = link->counts;
	struct peer *peer = find_peer(link, &datagram->from);
	struct antd_bpf_arrival arrival;
	ant_time_t now = antd_now();

	if (!datapath_of(link))
		return false;
	if (peer && !counts->unseen && now - peer->checked < CHECK_INTERVAL) {
		peer->heard = now;
		return false;
	}
	if (!find_arrival(link, datagram->data, datagram->length, &arrival)) {
		if (++counts->unseen >= MOST_UNSEEN && now - counts->attached > ATTACH_INTERVAL)
			attach(link);
		return false;
	}
	counts->unseen = 0;
	if (peer && antd_bpf_same_pair(&peer->pair, &arrival.pair)) {
		peer->heard = peer->checked = now;
		return false;
	}
	learn(link, &(struct peer){ datagram->from, arrival.pair, now, now });
	return true;
}

const struct antd_bpf_pair *antd_counts_pair(const struct antd_interface *link,
					     const struct ipaddr *neighbor)
{
	const struct peer *peer = find_peer(link, neighbor);

	return peer && !shares_pair(link, peer) ? &peer->pair : NULL;
}

uint32_t antd_counts_place(const struct antd_interface *link, const struct ipaddr *neighbor)
{
	const struct antd_bpf_pair *pair = antd_counts_pair(link, neighbor);

	return pair ? antd_count_maps_place(datapath_of(link), pair) : ANTD_BPF_PLACES;
}

/* NULL unless its counts can be trusted. */
static struct peer *counted_peer(const struct antd_interface *link, const struct ipaddr *address)
{
	struct peer *peer = link ? find_peer(link, address) : NULL;

	if (!peer || link->counts->unseen >= MOST_UNSEEN || antd_counts_obstacle(link) ||
	    shares_pair(link, peer))
		return NULL;
	return peer;
}

bool antd_counts_of(const struct antd_interface *link, const struct ipaddr *neighbor,
		    struct ant_counts *sent, struct ant_counts *received)
{
	const struct peer *peer = counted_peer(link, neighbor);
	struct antd_bpf_counts sum;

	if (!peer || !antd_count_maps_counts(datapath_of(link), &peer->pair, &sum))
		return false;
	*sent = (struct ant_counts){ sum.sent.packets, sum.sent.bytes, sum.most_merged };
	*received = (struct ant_counts){ sum.received.packets, sum.received.bytes };
	return true;
}

/* Data is counted before the firewall. One that drops the hellos may be dropping that too. */
static bool received_so_far(const struct antd_interface *link, const struct peer *peer,
			    struct ant_counts *counts)
{
	struct antd_bpf_counts sum;

	if (!antd_count_maps_counts(datapath_of(link), &peer->pair, &sum) ||
	    (ant_time_t)(sum.greeted_ns / 1000) > peer->heard)
		return false;
	*counts = (struct ant_counts){ sum.received.packets, sum.received.bytes };
	return true;
}

bool antd_counts_received(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
			  const uint8_t *data, size_t length, struct ant_counts *counts)
{
	const struct antd_interface *link = antd_link_find(instance, link_id);
	struct peer *peer = counted_peer(link, neighbor);
	struct antd_bpf_arrival arrival;

	if (!data)
		return peer && received_so_far(link, peer, counts);
	if (!peer || !find_arrival(link, data, length, &arrival) || !arrival.counted ||
	    !antd_bpf_same_pair(&peer->pair, &arrival.pair))
		return false;
	*counts =
		(struct ant_counts){ antd_ingress_passed(link, &link->counts->ingress,
							 &peer->account, arrival.received.packets),
				     arrival.received.bytes };
	return true;
}

bool antd_counts_sent(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		      struct ant_counts *counts)
{
	struct ant_counts received;

	return antd_counts_of(antd_link_find(instance, link_id), neighbor, counts, &received);
}

bool antd_counts_forwarded(const struct antd_instance *instance, enum ant_family family,
			   struct ant_forwarded *forwarded)
{
	const struct antd_datapath *datapath = instance->datapath;
	struct antd_bpf_forwarded sum;
	struct antd_interface **link;

	darr_foreach_p (instance->links, link)
		if (!antd_datapath_is_attached(*link))
			return false;
	if (!datapath ||
	    !antd_count_maps_forwarded(datapath, family == ANT_IPV4 ? ANTD_BPF_IPV4 : ANTD_BPF_IPV6,
				       &sum))
		return false;
	forwarded->packets = sum.data;
	forwarded->boomerangs = sum.boomerangs;
	return true;
}

const char *antd_counts_obstacle(const struct antd_interface *link)
{
	if (antd_datapath_failure(link))
		return antd_datapath_failure(link);
	if (!antd_datapath_is_attached(link))
		return "the BPF program is about to be attached";
	if (antd_sensor_is_bypassed(link->instance, link->link_id))
		return "a flowtable may take its packets from the device below";
	if (!can_tell_peers_apart(link->ifp))
		return "the tunnel may have other peers";
	return NULL;
}

void antd_counts_warn(const struct antd_instance *instance, json_object *warnings)
{
	struct antd_interface **link;

	if (!instance->datapath) {
		json_array_string_addf(warnings, "Data loss is not measured: %s",
				       instance->datapath_failure);
		return;
	}
	darr_foreach_p (instance->links, link)
		if (antd_datapath_failure(*link))
			json_array_string_addf(warnings,
					       "Interface %s: data loss is not measured: %s",
					       (*link)->ifp->name, antd_datapath_failure(*link));
}

void antd_counts_attach(struct antd_interface *link)
{
	link->counts = XCALLOC(MTYPE_COUNTS, sizeof(*link->counts));
	if (!datapath_of(link))
		return;
	antd_count_maps_set_link(datapath_of(link), link->link_id, true);
	attach(link);
}

void antd_counts_detach(struct antd_interface *link)
{
	if (datapath_of(link))
		antd_count_maps_set_link(datapath_of(link), link->link_id, false);
	while (darr_len(link->counts->peers))
		forget(link, darr_lasti(link->counts->peers));
	darr_free(link->counts->peers);
	XFREE(MTYPE_COUNTS, link->counts);
}

/*
 * In a VRF, every packet seems to have come in on the VRF's device. So that device is marked as a
 * link, or no packet would count as forwarded.
 */
void antd_counts_start(struct antd_instance *instance)
{
	if (instance->datapath && !vrf_is_backend_netns() && instance->vrf->vrf_id != VRF_DEFAULT)
		antd_count_maps_set_link(instance->datapath, instance->vrf->vrf_id, true);
}
