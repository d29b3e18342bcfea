// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks a whole decoded packet before any of it is acted on. Rule P5. */
#include <zebra.h>

#include "prefix.h"

#include "antd/wire/codec.h"
#include "antd/wire/scale.h"

#define MAX_MILLISECONDS 3600000
#define MAX_REACH 2

/* Rule X2. */
bool ant_wire_is_routable(bool ipv6, const uint8_t *address, unsigned int length)
{
	if (!ipv6)
		return !(length >= 8 && address[0] == 127) &&
		       !(length >= 4 && address[0] >> 4 == 0xe);
	if (length == IPV6_MAX_BITLEN && !memcmp(address, &in6addr_loopback, IPV6_MAX_BYTELEN))
		return false;
	return !(length >= 8 && address[0] == 0xff) &&
	       !(length >= 10 && address[0] == 0xfe && address[1] >> 6 == 2);
}

static const char *check_introduction(const ant_msg_introduction *introduction)
{
	if (introduction->ipv4.len && introduction->ipv4.len != IPV4_MAX_BYTELEN)
		return "IPv4 address of the wrong length";
	if (introduction->ipv6.len && introduction->ipv6.len != IPV6_MAX_BYTELEN)
		return "IPv6 address of the wrong length";
	if ((introduction->ipv4.len &&
	     !ant_wire_is_routable(false, introduction->ipv4.data, IPV4_MAX_BITLEN)) ||
	    (introduction->ipv6.len && introduction->ipv6.data[0] == 0xff))
		return "next hop that cannot be one";
	return NULL;
}

const char *ant_wire_validate_claim(const ant_msg_claim *claim)
{
	if (claim->length > (claim->ipv6 ? IPV6_MAX_BITLEN : IPV4_MAX_BITLEN))
		return "prefix too long";
	if (claim->address.len != PSIZE(claim->length))
		return "prefix of the wrong size";
	if (!ant_wire_is_routable(claim->ipv6, claim->address.data, claim->length))
		return "loopback, link-local or multicast prefix";
	return NULL;
}

static const char *check_advert(const ant_msg_advert *advert)
{
	if (!advert->dest)
		return "advert without a destination";
	if (advert->reach > MAX_REACH || advert->seqno > ANT_LAST_SEQNO ||
	    advert->rank > ANT_MAX_RANK || advert->distance > ANT_MAX_TIME_CODE ||
	    advert->loss > 1000)
		return "advert out of range";
	if (advert->reach && !advert->seqno)
		return "advert without a label";
	return advert->prefix ? ant_wire_validate_claim(advert->prefix) : NULL;
}

static const char *check_request(const ant_msg_request *request)
{
	if (!request->dest || !request->seqno)
		return "request without a destination or a label";
	return request->seqno > ANT_LAST_SEQNO ? "request out of range" : NULL;
}

static const char *check_log(const ant_msg_prefix_log *log)
{
	const char *fault = NULL;
	uint32_t version = 0;

	if (!log->origin || !log->epoch)
		return "prefix log without an origin or an epoch";
	if (log->epoch > ANT_LAST_EPOCH || log->clock > ANT_LAST_TURN)
		return "prefix log out of range";
	for (size_t i = 0; i < log->n_claims && !fault; i++) {
		const ant_msg_claim *claim = log->claims[i];

		if (claim->version <= version || claim->version > log->through)
			return "prefix log out of order";
		if (claim->turn > ANT_LAST_TURN || claim->outbid > ANT_LAST_TURN)
			return "prefix log out of range";
		version = claim->version;
		fault = ant_wire_validate_claim(claim);
	}
	return fault;
}

static const char *check_update(const ant_msg_update *update)
{
	const char *fault = update->introduction ? check_introduction(update->introduction) : NULL;

	for (size_t i = 0; i < update->n_adverts && !fault; i++)
		fault = check_advert(update->adverts[i]);
	for (size_t i = 0; i < update->n_requests && !fault; i++)
		fault = check_request(update->requests[i]);
	return !fault && update->log ? check_log(update->log) : fault;
}

static bool repeats_a_router(const ant_msg_ant *ant)
{
	for (size_t i = 1; i < ant->n_routers; i++)
		for (size_t j = 0; j < i; j++)
			if (ant->routers[i] == ant->routers[j])
				return true;
	return false;
}

static const char *check_ant(const ant_msg_ant *ant)
{
	if (!ant->dest || !ant->n_routers)
		return "ant without a destination or a path";
	if (ant->n_routers > ANT_MAX_PATH || ant->n_survey > ANT_MAX_SURVEY ||
	    ant->n_uplinks > ANT_MAX_SURVEY)
		return "ant too long";
	if (ant->n_entries != ant->n_routers || ant->n_times != ant->n_routers)
		return "ant with lists of different lengths";
	if (ant->cost > ANT_MAX_TIME_CODE || ant->congestion > ANT_MAX_TIME_CODE ||
	    ant->headroom > ANT_MAX_RATE_CODE)
		return "ant out of range";
	for (size_t i = 0; i < ant->n_survey; i++)
		if (ant->survey[i]->delay > ANT_MAX_TIME_CODE ||
		    ant->survey[i]->distance > ANT_MAX_TIME_CODE)
			return "survey out of range";
	return repeats_a_router(ant) ? "ant with a cycle" : NULL;
}

static const char *check_check(const ant_msg_packet *packet)
{
	const ant_msg_check *check = packet->check;

	if (packet->number || !check->round)
		return "check with a packet number, or without a round";
	if (check->size > ANT_MAX_CHECK_SIZE || check->pieces > ANT_MAX_CHECK_PIECES ||
	    check->piece > check->pieces || (!check->backward && check->pieces && !check->piece))
		return "check out of range";
	return NULL;
}

static const char *check_train(const ant_msg_packet *packet)
{
	const ant_msg_train *train = packet->train;

	if (packet->number || !train->number)
		return "train with a packet number, or without its own";
	if (train->length > ANT_MAX_TRAIN || train->place > train->length ||
	    train->size > ANT_MAX_CHECK_SIZE)
		return "train out of range";
	return NULL;
}

static const char *check_costs(const ant_msg_costs *costs)
{
	if (costs->n_costs != costs->n_dests || costs->n_headrooms != costs->n_dests ||
	    (costs->n_losses && costs->n_losses != costs->n_dests) ||
	    (costs->n_congestions && costs->n_congestions != costs->n_dests))
		return "costs with lists of different lengths";
	for (size_t i = 0; i < costs->n_dests; i++)
		if (costs->costs[i] > ANT_MAX_TIME_CODE ||
		    costs->headrooms[i] > ANT_MAX_RATE_CODE ||
		    (costs->n_losses && costs->losses[i] > 1000) ||
		    (costs->n_congestions && costs->congestions[i] > ANT_MAX_TIME_CODE))
			return "cost out of range";
	return NULL;
}

static const char *check_header(const ant_msg_packet *packet)
{
	if (!packet->sender)
		return "no sender";
	if (packet->interval > MAX_MILLISECONDS || packet->congestion > 100)
		return "header out of range";
	if (packet->hello && packet->hello->hold_time > MAX_MILLISECONDS)
		return "hold time out of range";
	if (packet->delivery && !packet->delivery->number)
		return "a count of data for no packet";
	if (packet->beacon && (packet->session || !packet->beacon->id ||
			       packet->beacon->n_near + packet->beacon->n_far > ANT_MAX_ROSTER))
		return "beacon out of range";
	if (packet->peer_session && !packet->session)
		return "half a session";
	return packet->n_updates && !packet->first_update ? "updates without a number" : NULL;
}

const char *ant_wire_validate(const ant_msg_packet *packet)
{
	const char *fault = check_header(packet);

	for (size_t i = 0; i < packet->n_updates && !fault; i++)
		fault = check_update(packet->updates[i]);
	if (!fault && packet->ant)
		fault = check_ant(packet->ant);
	if (!fault && packet->check)
		fault = check_check(packet);
	if (!fault && packet->train)
		fault = check_train(packet);
	if (!fault && packet->seek && packet->seek->address.len != IPV4_MAX_BYTELEN &&
	    packet->seek->address.len != IPV6_MAX_BYTELEN)
		fault = "seek for an address of the wrong length";
	return !fault && packet->costs ? check_costs(packet->costs) : fault;
}
