// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <math.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "antd/daemon/errors.h"
#include "antd/daemon/flow.h"
#include "antd/daemon/interface.h"
#include "antd/daemon/socket.h"

/* Samples gather for this long, so that traffic wakes the daemon seldom. */
#define COLLECT_MS 100
#define RATE_MEMORY 0.5 /* seconds */
#define BATCH 64
#define HEADERS_SIZE 64

static bool set_filter(int fd, uint32_t ratio)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PACKET_OUTGOING, 0, 10),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_RANDOM),
		BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, UINT32_MAX / ratio, 8, 0),
		/* Only IP, and not at the hop limit of control packets such as antd's own. */
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PROTOCOL),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IP, 0, 2),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, SKF_NET_OFF + (int)offsetof(struct ip, ip_ttl)),
		BPF_STMT(BPF_JMP | BPF_JA, 2),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IPV6, 0, 3),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS,
			 SKF_NET_OFF + (int)offsetof(struct ip6_hdr, ip6_hlim)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ANTD_HOP_LIMIT, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(code), code };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)) == 0;
}

static void take_sample(struct ant_engine *engine, const uint8_t *headers, size_t length,
			double scale)
{
	struct prefix address;
	ant_dest_id_t dest;
	uint32_t flow;

	if (!antd_flow_parse(headers, MIN(length, (size_t)HEADERS_SIZE), &address, &flow))
		return;
	dest = ant_engine_lookup(engine, &address);
	if (dest)
		ant_engine_sample(engine, dest, flow, (length + ETH_HLEN) * scale);
}

/* Returns how many samples there were. */
static int read_batch(struct antd_interface *link, double scale)
{
	uint8_t headers[BATCH][HEADERS_SIZE];
	struct mmsghdr messages[BATCH];
	struct iovec buffers[BATCH];
	int count;

	for (int i = 0; i < BATCH; i++) {
		buffers[i] = (struct iovec){ headers[i], HEADERS_SIZE };
		messages[i].msg_hdr = (struct msghdr){ .msg_iov = &buffers[i], .msg_iovlen = 1 };
	}
	count = recvmmsg(link->tap.fd, messages, BATCH, MSG_TRUNC, NULL);
	for (int i = 0; i < count; i++)
		take_sample(link->instance->engine, headers[i], messages[i].msg_len, scale);
	return MAX(count, 0);
}

/* Returns how many packets passed the filter. Those that found room stand for the rest. */
static uint32_t collect_link(struct antd_interface *link, uint32_t ratio)
{
	struct tpacket_stats stats = {};
	socklen_t size = sizeof(stats);
	double scale = ratio;
	int waiting;

	getsockopt(link->tap.fd, SOL_PACKET, PACKET_STATISTICS, &stats, &size);
	waiting = stats.tp_packets - stats.tp_drops;
	if (waiting > 0)
		scale *= (double)stats.tp_packets / waiting;
	while (read_batch(link, scale) == BATCH && waiting > 0)
		waiting -= BATCH;
	return stats.tp_packets;
}

/* The ratio follows the packet rate up at once, and down slowly. */
static void adapt(struct antd_instance *instance, uint64_t packets)
{
	struct antd_sampler *sampler = &instance->sampler;
	ant_time_t now = antd_now();
	double elapsed = (double)(now - sampler->collected) / ANT_SECOND, wanted;
	double rate = packets / MAX(elapsed, COLLECT_MS / 1000.0);
	struct antd_interface **link;

	sampler->collected = now;
	if (rate > 2 * sampler->packet_rate)
		sampler->packet_rate = rate;
	else
		sampler->packet_rate +=
			(rate - sampler->packet_rate) * -expm1(-elapsed / RATE_MEMORY);

	wanted = MAX(1, sampler->packet_rate / ANT_SAMPLES_PER_SECOND);
	if (wanted > sampler->ratio / 1.5 && wanted < sampler->ratio * 1.5)
		return;
	sampler->ratio = lround(wanted);
	darr_foreach_p (instance->links, link)
		if ((*link)->tap.fd >= 0)
			set_filter((*link)->tap.fd, sampler->ratio);
}

static void on_collect(struct event *event);

static void schedule_collection(struct antd_instance *instance)
{
	event_add_timer_msec(master, on_collect, instance, COLLECT_MS,
			     &instance->sampler.t_collect);
}

static void on_readable(struct event *event)
{
	schedule_collection(EVENT_ARG(event));
}

/* A link is watched only while it is quiet: a busy one is simply read each time. */
static void on_collect(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	uint32_t ratio = instance->sampler.ratio;
	struct antd_interface **each;
	uint64_t packets = 0;

	darr_foreach_p (instance->links, each) {
		struct antd_interface *link = *each;
		uint32_t count;

		if (link->tap.fd < 0 || link->tap.t_read)
			continue;
		count = collect_link(link, ratio);
		packets += (uint64_t)count * ratio;
		if (!count)
			event_add_read(master, on_readable, instance, link->tap.fd,
				       &link->tap.t_read);
	}
	adapt(instance, packets);
	/* At a high ratio, what is left of the traffic might never be seen. */
	if (packets || instance->sampler.ratio > 1)
		schedule_collection(instance);
}

void antd_sampler_attach(struct antd_interface *link)
{
	struct antd_instance *instance = link->instance;
	struct sockaddr_ll address = { .sll_family = AF_PACKET,
				       .sll_protocol = htons(ETH_P_ALL),
				       .sll_ifindex = link->link_id };
	int fd = -1;

	instance->sampler.ratio = MAX(instance->sampler.ratio, 1U);
	frr_with_privs (&antd_privs)
		fd = vrf_socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0,
				instance->vrf->vrf_id, NULL);

	link->tap.fd = fd;
	if (fd >= 0 && set_filter(fd, instance->sampler.ratio) &&
	    bind(fd, (struct sockaddr *)&address, sizeof(address)) == 0) {
		event_add_read(master, on_readable, instance, fd, &link->tap.t_read);
		return;
	}
	antd_warn_limited(EC_ANT_SOCKET, "%s: cannot sample traffic: %m", link->ifp->name);
	antd_sampler_detach(link);
}

void antd_sampler_detach(struct antd_interface *link)
{
	event_cancel(&link->tap.t_read);
	if (link->tap.fd >= 0)
		close(link->tap.fd);
	link->tap.fd = -1;
}

void antd_sampler_stop(struct antd_instance *instance)
{
	event_cancel(&instance->sampler.t_collect);
}
