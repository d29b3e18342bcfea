// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/filter.h>
#include <linux/if_packet.h>
#include <math.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "antd/daemon/core/errors.h"
#include "antd/daemon/net/flow.h"
#include "antd/daemon/net/packet.h"
#include "antd/daemon/net/socket.h"
#include "antd/daemon/sense/destination.h"
#include "antd/daemon/sense/sampler.h"
#include "antd/daemon/sense/count_maps.h"

DEFINE_MTYPE_STATIC(ANTD, SAMPLER, "Ant routing sampler");

#define SHORTEST_SPAN 0.1 /* seconds */
#define RATE_MEMORY 0.5	  /* seconds */
#define BATCH 64
#define MOST_SAMPLES 2048
#define HEADERS_SIZE ANTD_BPF_SAMPLE_SIZE

struct antd_sampler {
	uint32_t ratio; /* one packet in so many, on every link alike */
	double packet_rate;
	ant_time_t collected;
	struct antd_largest largest;

	/* From the BPF program, if there is one. */
	struct antd_ring *ring, *surges;
	struct event *t_surge;
	struct antd_bpf_sample *samples; /* darr */
	uint64_t sampled;		 /* the packets that the samples so far stand for */
};

static bool set_filter(int fd, uint32_t ratio)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PACKET_OUTGOING, 0, 15),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_RANDOM),
		BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, UINT32_MAX / ratio, 13, 0),
		/* Only IP, and not the hellos and echoes, with their hop limit and their class. */
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PROTOCOL),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IP, 0, 4),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, SKF_NET_OFF + (int)offsetof(struct ip, ip_ttl)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ANTD_HOP_LIMIT, 0, 8),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, SKF_NET_OFF + (int)offsetof(struct ip, ip_tos)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPTOS_CLASS_CS6, 7, 6),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IPV6, 0, 6),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS,
			 SKF_NET_OFF + (int)offsetof(struct ip6_hdr, ip6_hlim)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ANTD_HOP_LIMIT, 0, 3),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, SKF_NET_OFF),
		BPF_STMT(BPF_ALU | BPF_RSH | BPF_K, 4),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 6 << 8 | IPTOS_CLASS_CS6, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(code), code };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)) == 0;
}

/*
 * Whether the packet is meant only for the link, as antd's own are. A packet socket's filter lets
 * these through, and they would be counted as traffic on a default route.
 */
static bool is_for_the_link(const struct antd_flow *flow)
{
	const struct prefix *to = &flow->destination;

	if (flow->protocol == ANTD_BOOMERANG_PROTOCOL ||
	    (flow->protocol == IPPROTO_UDP && flow->destination_port == ANTD_UDP_PORT))
		return true;
	if (to->family == AF_INET)
		return IN_MULTICAST(ntohl(to->u.prefix4.s_addr));
	return IN6_IS_ADDR_MULTICAST(&to->u.prefix6) || IN6_IS_ADDR_LINKLOCAL(&to->u.prefix6);
}

/* `ingress` is an ifindex, or 0 if it is not known. */
static void take_sample(const struct antd_interface *link, uint32_t ingress, const uint8_t *headers,
			size_t length, double scale)
{
	struct ant_engine *engine = link->instance->engine;
	double bytes = (length + ETH_HLEN) * scale;
	struct antd_flow flow;
	ant_dest_id_t dest;

	if (!antd_flow_parse(headers, MIN(length, (size_t)HEADERS_SIZE), &flow) ||
	    is_for_the_link(&flow))
		return;
	dest = antd_destination_of(link, &flow.destination, flow.hash);
	if (!dest)
		return;
	ant_engine_sample(engine, dest, flow.hash, bytes);
	antd_largest_add(&link->instance->sampler->largest, &flow, link->link_id, bytes);
	ant_engine_sample_passage(
		engine, dest,
		&(struct ant_passage){ ingress, link->link_id, flow.hash,
				       flow.destination.family == AF_INET ? ANT_IPV4 : ANT_IPV6 });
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
	count = recvmmsg(link->tap, messages, BATCH, MSG_TRUNC, NULL);
	for (int i = 0; i < count; i++)
		take_sample(link, 0, headers[i], messages[i].msg_len, scale);
	return MAX(count, 0);
}

/*
 * Returns how many packets passed the filter. If the socket overflowed, the samples that it kept
 * are scaled up to stand for the rest.
 */
static uint32_t collect_link(struct antd_interface *link, uint32_t ratio)
{
	struct tpacket_stats stats = {};
	socklen_t size = sizeof(stats);
	double scale = ratio;
	int waiting;

	getsockopt(link->tap, SOL_PACKET, PACKET_STATISTICS, &stats, &size);
	waiting = stats.tp_packets - stats.tp_drops;
	if (waiting > 0)
		scale *= (double)stats.tp_packets / waiting;
	while (waiting > 0 && read_batch(link, scale) == BATCH)
		waiting -= BATCH;
	return stats.tp_packets;
}

static int on_sample(void *arg, void *sample, size_t size)
{
	struct antd_sampler *sampler = arg;

	darr_push(sampler->samples, *(struct antd_bpf_sample *)sample);
	/* Reading stops at a limit, since a flood could refill the ring as fast as it is read. */
	return darr_len(sampler->samples) < MOST_SAMPLES ? 0 : -ENOBUFS;
}

/* Returns how many packets the program's samples stand for. */
static uint64_t collect_datapath(struct antd_instance *instance)
{
	struct antd_sampler *sampler = instance->sampler;
	const struct antd_bpf_sample *sample;
	uint64_t packets;

	darr_reset(sampler->samples);
	antd_ring_read(sampler->ring);
	if (!darr_len(sampler->samples))
		return 0;
	packets = antd_count_maps_sampled(instance->datapath) - sampler->sampled;
	sampler->sampled += packets;
	darr_foreach_p (sampler->samples, sample) {
		const struct antd_interface *link = antd_link_find(instance, sample->ifindex);

		if (link && link->tap < 0)
			take_sample(link, sample->ingress_ifindex, sample->headers, sample->length,
				    (double)packets / darr_len(sampler->samples));
	}
	return packets;
}

static void open_tap(struct antd_interface *link)
{
	struct sock_filter nothing = BPF_STMT(BPF_RET | BPF_K, 0);

	link->tap = antd_packet_tap(link->ifp, &(struct sock_fprog){ 1, &nothing });
	if (link->tap >= 0 && set_filter(link->tap, link->instance->sampler->ratio))
		return;
	if (errno != EMFILE)
		antd_warn_limited(EC_ANT_SOCKET, "%s: cannot sample traffic: %m", link->ifp->name);
	antd_sampler_detach(link);
}

static void set_ratio(struct antd_instance *instance, uint32_t ratio)
{
	struct antd_interface **link;

	instance->sampler->ratio = ratio;
	darr_foreach_p (instance->links, link)
		if ((*link)->tap >= 0)
			set_filter((*link)->tap, ratio);
}

/* The ratio follows the packet rate up at once, and down slowly. */
static void adapt(struct antd_instance *instance, uint64_t packets)
{
	struct antd_sampler *sampler = instance->sampler;
	ant_time_t now = antd_now();
	double elapsed = (double)(now - sampler->collected) / ANT_SECOND, wanted;
	double rate = packets / MAX(elapsed, SHORTEST_SPAN);

	sampler->collected = now;
	antd_largest_age(&sampler->largest, elapsed);
	if (rate > 2 * sampler->packet_rate)
		sampler->packet_rate = rate;
	else
		sampler->packet_rate +=
			(rate - sampler->packet_rate) * -expm1(-elapsed / RATE_MEMORY);

	wanted = MAX(1, sampler->packet_rate / ANT_SAMPLES_PER_SECOND);
	if (wanted <= sampler->ratio / 1.5 || wanted >= sampler->ratio * 1.5)
		set_ratio(instance, lround(wanted));
	if (instance->datapath)
		antd_datapath_set_sampling(
			instance->datapath, sampler->ratio,
			ant_surge_samples(sampler->packet_rate / sampler->ratio));
}

void antd_sampler_collect(struct antd_instance *instance)
{
	uint32_t ratio = instance->sampler->ratio;
	uint64_t packets = instance->sampler->ring ? collect_datapath(instance) : 0;
	struct antd_interface **link;

	darr_foreach_p (instance->links, link) {
		/* A packet socket costs every packet a copy of its descriptor, sampled or not. */
		if ((*link)->tap < 0 && antd_datapath_failure(*link))
			open_tap(*link);
		if ((*link)->tap >= 0)
			packets += (uint64_t)collect_link(*link, ratio) * ratio;
	}
	adapt(instance, packets);
}

const struct antd_largest *antd_sampler_largest(const struct antd_instance *instance)
{
	return &instance->sampler->largest;
}

static int skip_record(void *arg, void *record, size_t size)
{
	return 0;
}

static void on_surge(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	event_add_read(master, on_surge, instance, EVENT_FD(event), &instance->sampler->t_surge);
	antd_ring_read(instance->sampler->surges);
	if (!instance->engine)
		return;
	ant_engine_surge(instance->engine, antd_now());
	antd_instance_schedule(instance);
}

void antd_sampler_start(struct antd_instance *instance)
{
	struct antd_sampler *sampler = XCALLOC(MTYPE_SAMPLER, sizeof(*sampler));

	instance->sampler = sampler;
	set_ratio(instance, 1);
	if (!instance->datapath)
		return;
	antd_datapath_set_sampling(instance->datapath, 1, ant_surge_samples(0));
	sampler->ring = antd_ring_open(instance->datapath, "antd_samples", on_sample, sampler);
	sampler->surges = antd_ring_open(instance->datapath, "antd_surges", skip_record, NULL);
	if (sampler->surges)
		event_add_read(master, on_surge, instance, antd_ring_fd(sampler->surges),
			       &sampler->t_surge);
}

void antd_sampler_stop(struct antd_instance *instance)
{
	event_cancel(&instance->sampler->t_surge);
	antd_ring_close(instance->sampler->surges);
	antd_ring_close(instance->sampler->ring);
	darr_free(instance->sampler->samples);
	darr_free(instance->sampler->largest.flows);
	XFREE(MTYPE_SAMPLER, instance->sampler);
}

void antd_sampler_attach(struct antd_interface *link)
{
	link->tap = -1;
}

void antd_sampler_detach(struct antd_interface *link)
{
	if (link->tap >= 0)
		antd_packet_close(link->tap);
	link->tap = -1;
}
