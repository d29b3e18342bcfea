// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/*
 * Each packet of such a tunnel is wrapped again and again, so the router is seen to send one
 * address ever longer packets, in equal steps. Other traffic can look like that, but does not kill
 * the link.
 */
#include <linux/filter.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "antd/daemon/net/link.h"
#include "antd/daemon/net/packet.h"
#include "antd/daemon/net/recursion.h"

DEFINE_MTYPE_STATIC(ANTD, RECURSION, "Ant routing tunnel watch");

/* This is long enough for zebra to install the route, and for a hello to follow it. */
#define WATCH_TIME (5 * ANT_SECOND)
#define READ_MS 100
#define BATCH 128
/*
 * Each wrapping adds between the first two of these in bytes. It takes so many equal steps in a row
 * to raise a suspicion.
 */
#define LEAST_STEP 20
#define MOST_STEP 200
#define STEPS 4
/* A neighbour that fails later than this has another cause. */
#define PROOF_TIME (30 * ANT_SECOND)

struct antd_recursion {
	int fd; /* while `t_read` is set */
	ant_time_t watched_until, suspected;
	struct antd_tunnel suspects, proved;
	struct event *t_read;
};

struct sighting {
	struct ipaddr to;
	int length;
};

union header {
	struct ip ipv4;
	struct ip6_hdr ipv6;
};

/*
 * TCP and ICMP are ignored, because a stranger could choose the lengths of those packets and so
 * imitate a tunnel that wraps itself.
 */
static bool may_be_wrapped(const union header *header, vrf_id_t vrf_id, struct ipaddr *to)
{
	bool ipv4 = header->ipv4.ip_v == IPVERSION;
	int protocol = ipv4 ? header->ipv4.ip_p : header->ipv6.ip6_nxt;

	if (protocol == IPPROTO_TCP || protocol == IPPROTO_ICMP || protocol == IPPROTO_ICMPV6)
		return false;
	if (ipv4) {
		*to = (struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = header->ipv4.ip_dst };
		return if_address_is_local(&header->ipv4.ip_src, AF_INET, vrf_id);
	}
	*to = (struct ipaddr){ .ipa_type = IPADDR_V6, .ipaddr_v6 = header->ipv6.ip6_dst };
	return !IN6_IS_ADDR_LINKLOCAL(&to->ipaddr_v6) &&
	       if_address_is_local(&header->ipv6.ip6_src, AF_INET6, vrf_id);
}

/* Whether the lengths go on rising as they do from `first` to `second`. */
static bool keeps_growing(const struct sighting *first, const struct sighting *second,
			  const struct sighting *end)
{
	int step = second->length - first->length, steps = 0;

	if (step < LEAST_STEP || step > MOST_STEP)
		return false;
	for (const struct sighting *next = second; next < end; next++)
		if (next->length == first->length + (steps + 1) * step &&
		    ipaddr_is_same(&next->to, &first->to))
			steps++;
	return steps >= STEPS;
}

static void examine(struct antd_recursion *recursion, const struct sighting *seen, size_t count)
{
	for (const struct sighting *first = seen; first < seen + count; first++)
		for (const struct sighting *second = first + 1; second < seen + count; second++) {
			if (!keeps_growing(first, second, seen + count))
				continue;
			if (antd_now() - recursion->suspected > PROOF_TIME)
				darr_free(recursion->suspects.far_ends);
			antd_tunnel_add_end(&recursion->suspects, &first->to.ip,
					    IPADDRSZ(&first->to));
			recursion->suspected = antd_now();
			return;
		}
}

static void on_read(struct event *event)
{
	struct antd_interface *link = EVENT_ARG(event);
	struct antd_recursion *recursion = link->net->recursion;
	struct sighting seen[BATCH];
	size_t count = 0;

	for (int i = 0; i < BATCH; i++) {
		union header header = {};

		seen[count].length = recv(recursion->fd, &header, sizeof(header), MSG_TRUNC);
		if (seen[count].length < 0)
			break;
		count += may_be_wrapped(&header, link->ifp->vrf->vrf_id, &seen[count].to);
	}
	examine(recursion, seen, count);

	if (antd_now() < recursion->watched_until)
		event_add_timer_msec(master, on_read, link, READ_MS, &recursion->t_read);
	else
		antd_packet_close(recursion->fd);
}

/* -1 on failure. */
static int open_tap(const struct antd_interface *link)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PACKET_OUTGOING, 0, 4),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PROTOCOL),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IP, 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IPV6, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};

	return antd_packet_tap(link->ifp, &(struct sock_fprog){ array_size(code), code });
}

void antd_recursion_watch(struct antd_interface *link)
{
	struct antd_recursion *recursion;

	if (!link->net->recursion)
		link->net->recursion = XCALLOC(MTYPE_RECURSION, sizeof(*recursion));
	recursion = link->net->recursion;
	recursion->watched_until = antd_now() + WATCH_TIME;
	if (recursion->t_read)
		return;
	recursion->fd = open_tap(link);
	if (recursion->fd >= 0)
		event_add_timer_msec(master, on_read, link, READ_MS, &recursion->t_read);
}

static void add_ends(struct antd_tunnel *to, const struct antd_tunnel *from)
{
	const struct prefix *end;

	darr_foreach_p (from->far_ends, end)
		antd_tunnel_add_end(to, &end->u, prefix_blen(end));
}

bool antd_recursion_confirm(struct antd_interface *link)
{
	struct antd_recursion *recursion = link->net->recursion;

	if (!recursion || !recursion->suspects.far_ends ||
	    antd_now() - recursion->suspected > PROOF_TIME)
		return false;
	add_ends(&recursion->proved, &recursion->suspects);
	darr_free(recursion->suspects.far_ends);
	return true;
}

void antd_recursion_far_ends(const struct antd_interface *link, struct antd_tunnel *tunnel)
{
	if (link->net->recursion)
		add_ends(tunnel, &link->net->recursion->proved);
}

void antd_recursion_stop(struct antd_interface *link)
{
	struct antd_recursion *recursion = link->net->recursion;

	if (!recursion)
		return;
	if (recursion->t_read)
		antd_packet_close(recursion->fd);
	event_cancel(&recursion->t_read);
	darr_free(recursion->suspects.far_ends);
	darr_free(recursion->proved.far_ends);
	XFREE(MTYPE_RECURSION, link->net->recursion);
}
