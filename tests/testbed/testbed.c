// SPDX-License-Identifier: GPL-2.0-or-later
/* Builds the network, and starts and stops its parts. */
#include "tests/testbed/testbed.h"

#include "antd/engine/base/internal.h"

double bed_random(struct testbed *bed)
{
	return ant_random_unit(&bed->random);
}

int bed_random_below(struct testbed *bed, int limit)
{
	return (int)(bed_random(bed) * limit);
}

struct prefix bed_prefix(unsigned int number)
{
	struct prefix prefix = { .family = AF_INET, .prefixlen = 24 };

	prefix.u.prefix4.s_addr = htonl(0x0a000000 + (number << 8));
	return prefix;
}

struct prefix bed_prefix6(unsigned int number)
{
	struct prefix prefix = { .family = AF_INET6, .prefixlen = 64 };

	prefix.u.val32[0] = htonl(0x20010db8);
	prefix.u.val32[1] = htonl(number);
	return prefix;
}

struct ipaddr bed_address(int router)
{
	struct ipaddr address = { .ipa_type = IPADDR_V6 };

	address.ipaddr_v6.s6_addr[0] = 0xfe;
	address.ipaddr_v6.s6_addr[1] = 0x80;
	address.ipaddr_v6.s6_addr[15] = router + 1;
	return address;
}

ant_time_t bed_clock(const struct testbed *bed, int router)
{
	return bed->now + bed->routers[router].clock_offset;
}

struct testbed *bed_new(int routers, uint64_t seed)
{
	struct testbed *bed = XCALLOC(MTYPE_TMP, sizeof(*bed));

	bed->random.state = ant_mix(seed);
	bed->router_count = routers;
	bed->install_delay = 2 * ANT_MS;
	for (int i = 0; i < routers; i++) {
		struct bed_router *router = &bed->routers[i];

		router->bed = bed;
		router->index = i;
		router->router_id = i + 1;
		router->epoch = 1000;
		router->mtu = BED_MTU;
		/* Wide enough that some 32-bit stamps wrap during a run. */
		router->clock_offset =
			(1LL << 32) - (ant_time_t)(bed_random(bed) * 60 * ANT_SECOND);
		ant_config_defaults(&router->config);
		darr_push(router->own, bed_prefix(i));
	}
	return bed;
}

void bed_free(struct testbed *bed)
{
	for (int i = 0; i < bed->router_count; i++) {
		bed_crash(bed, i);
		bed_drop_unread(&bed->routers[i]);
		darr_free(bed->routers[i].own);
	}
	bed_drop_events(bed);
	darr_free(bed->prefixes);
	XFREE(MTYPE_TMP, bed);
}

static bool is_on(const struct bed_wire *wire, int index)
{
	return wire->shared || wire->ends[0] == index || wire->ends[1] == index;
}

static void tell_link(struct testbed *bed, int wire, int index)
{
	const struct bed_wire *state = &bed->wires[wire];
	struct bed_router *router = &bed->routers[index];
	struct ant_link_config config = { .source = bed_address(index),
					  .ipv6 = state->ipv4_only ? in6addr_any
								   : bed_address(index).ipaddr_v6,
					  .draining = state->draining && index == state->ends[0],
					  .shared = state->shared,
					  .mtu = router->mtu };

	assert_true(is_on(state, index));
	if (!router->engine)
		return;
	if (!state->carrier) {
		ant_engine_link_remove(router->engine, wire + 1, bed_clock(bed, index));
		return;
	}
	memcpy(config.forwarding_off, router->forwarding_off, sizeof(config.forwarding_off));
	ant_engine_link_set(router->engine, wire + 1, &config, bed_clock(bed, index));
	ant_engine_link_keys(router->engine, wire + 1, router->keys);
}

void bed_trace(const struct bed_router *router, const char *format, ...)
{
	va_list arguments;
	char line[200];

	if (!getenv("ANTD_BED_TRACE"))
		return;
	va_start(arguments, format);
	vsnprintfrr(line, sizeof(line), format, arguments);
	va_end(arguments);
	print_message("%.6f router %d %s\n", ant_seconds(router->bed->now), router->index, line);
}

void bed_relink(struct testbed *bed, int index)
{
	for (int wire = 0; wire < bed->wire_count; wire++)
		if (is_on(&bed->wires[wire], index))
			tell_link(bed, wire, index);
}

void bed_set_carrier(struct testbed *bed, int wire, bool carrier)
{
	bed->wires[wire].carrier = carrier;
	bed_trace(&bed->routers[bed->wires[wire].ends[0]], "%s its carrier to %d",
		  carrier ? "has" : "loses", bed->wires[wire].ends[1]);
	for (int end = 0; end < 2; end++)
		bed_kernel_check(&bed->routers[bed->wires[wire].ends[end]], NULL);
	tell_link(bed, wire, bed->wires[wire].ends[0]);
	tell_link(bed, wire, bed->wires[wire].ends[1]);
}

void bed_set_draining(struct testbed *bed, int wire, bool draining)
{
	bed->wires[wire].draining = draining;
	tell_link(bed, wire, bed->wires[wire].ends[0]);
}

int bed_connect(struct testbed *bed, int a, int b, ant_time_t delay)
{
	int wire = bed->wire_count++;

	bed->wires[wire] = (struct bed_wire){ .ends = { a, b }, .delay = delay };
	bed_set_carrier(bed, wire, true);
	return wire;
}

struct testbed *bed_from_pairs(const char *pairs)
{
	int routers = 0;
	struct testbed *bed;

	for (const char *digit = pairs; *digit; digit++)
		routers = MAX(routers, *digit - '0' + 1);
	bed = bed_new(routers, 1);
	for (size_t i = 0; i < strlen(pairs); i += 3)
		bed_connect(bed, pairs[i] - '0', pairs[i + 1] - '0', ANT_MS);
	bed_start_all(bed);
	return bed;
}

struct testbed *bed_on_switch(int routers)
{
	struct testbed *bed = bed_new(routers, 1);

	bed->wires[bed->wire_count++] = (struct bed_wire){
		.ends = { -1, -1 }, .delay = ANT_MS / 10, .shared = true, .carrier = true
	};
	return bed;
}

void bed_start(struct testbed *bed, int index)
{
	struct bed_router *router = &bed->routers[index];
	struct ant_engine_options options = { .router_id = router->router_id,
					      .seed = ant_mix(bed->random.state + router->run) +
						      index,
					      .epoch = router->epoch,
					      .cold_start = !router->run && !router->unsure,
					      .callbacks = &bed_callbacks,
					      .arg = router };
	size_t links = 0;

	bed_trace(router, "starts");
	router->run++;
	router->returns_at = 0;
	bed_drop_unread(router);
	router->engine = ant_engine_new(&options, &router->config, bed_clock(bed, index));
	if (router->kept_state)
		assert_null(
			ant_engine_resume(router->engine, router->kept_state, router->kept_length));
	XFREE(MTYPE_TMP, router->kept_state);
	for (size_t i = 0; i < darr_len(router->own); i++)
		ant_engine_originate(router->engine, &router->own[i],
				     &(struct ant_origination){ .on_demand = router->on_demand },
				     bed_clock(bed, index));
	for (int wire = 0; wire < bed->wire_count; wire++)
		if (is_on(&bed->wires[wire], index)) {
			ant_engine_expect_links(router->engine, ++links);
			tell_link(bed, wire, index);
		}
}

void bed_start_all(struct testbed *bed)
{
	for (int i = 0; i < bed->router_count; i++)
		if (!bed->routers[i].engine)
			bed_start(bed, i);
}

void bed_crash(struct testbed *bed, int index)
{
	struct bed_router *router = &bed->routers[index];

	bed_trace(router, "crashes");
	ant_engine_free(router->engine);
	router->engine = NULL;
	router->grace = router->returns_at = 0;
	darr_free(router->groups);
	darr_free(router->routes);
	XFREE(MTYPE_TMP, router->kept_state);
}

static void leave(struct bed_router *router, ant_time_t grace)
{
	bed_trace(router, "stops%s", grace ? " gracefully" : "");
	router->grace = 0;
	router->kept_state = ant_engine_suspend(router->engine, grace, &router->kept_length,
						bed_clock(router->bed, router->index));
	ant_engine_free(router->engine);
	router->engine = NULL;
	if (!grace || !router->kept_state) {
		darr_free(router->groups);
		darr_free(router->routes);
	}
	for (size_t i = 0; i < darr_len(router->groups); i++)
		router->groups[i].stale = true;
	for (size_t i = 0; i < darr_len(router->routes); i++)
		router->routes[i].stale = true;
}

void bed_leave_if_ready(struct bed_router *router)
{
	ant_time_t now = router->bed->now;

	if (!router->grace || now < router->routes_done ||
	    !ant_engine_may_keep_routes(router->engine))
		return;
	leave(router, router->grace);
	router->returns_at = router->absence ? now + router->absence : 0;
}

void bed_announce(struct testbed *bed, int index, ant_time_t grace, ant_time_t absence)
{
	struct bed_router *router = &bed->routers[index];

	router->grace = grace;
	router->absence = absence;
	ant_engine_announce_restart(router->engine, true, bed_clock(bed, index));
	bed_leave_if_ready(router);
}

void bed_suspend(struct testbed *bed, int index, ant_time_t grace)
{
	if (grace)
		bed_announce(bed, index, grace, 0);
	else
		leave(&bed->routers[index], 0);
	bed_await(bed, 20 * ANT_SECOND, !bed->routers[index].engine);
}

void bed_configure(struct testbed *bed, int index)
{
	struct bed_router *router = &bed->routers[index];

	if (router->engine)
		ant_engine_configure(router->engine, &router->config, bed_clock(bed, index));
}

void bed_set_param(struct ant_config *config, const char *name, double value)
{
	assert_true(ant_param_set(config, ant_param_find(name), value));
}

static void disown(struct bed_router *router, const struct prefix *prefix)
{
	for (size_t i = darr_len(router->own); i-- > 0;)
		if (prefix_same(&router->own[i], prefix))
			darr_remove(router->own, i);
}

void bed_originate(struct testbed *bed, int index, struct prefix prefix, uint32_t metric)
{
	struct bed_router *router = &bed->routers[index];

	bed_trace(router, "originates %pFX with metric %u", &prefix, metric);
	disown(router, &prefix);
	darr_push(router->own, prefix);
	if (router->engine)
		ant_engine_originate(router->engine, &prefix,
				     &(struct ant_origination){ .metric = metric,
								.on_demand = router->on_demand },
				     bed_clock(bed, index));
}

bool bed_seek(struct testbed *bed, int index, struct prefix prefix)
{
	prefix.prefixlen = 8 * prefix_blen(&prefix);
	return ant_engine_seek(bed->routers[index].engine, &prefix, BED_RANGE_BITS,
			       bed_clock(bed, index));
}

void bed_sample(struct testbed *bed, int from, int to, double rate)
{
	for (uint32_t flow = 1; flow <= 7; flow++)
		ant_engine_sample(bed->routers[from].engine, to + 1, flow,
				  (uint64_t)(rate / 8 / 4 / 7));
}

void bed_withdraw(struct testbed *bed, int index, struct prefix prefix)
{
	struct bed_router *router = &bed->routers[index];

	bed_trace(router, "withdraws %pFX", &prefix);
	disown(router, &prefix);
	bed_kernel_check(router, &prefix);
	if (router->engine)
		ant_engine_withdraw(router->engine, &prefix, bed_clock(bed, index));
}
