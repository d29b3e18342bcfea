// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ant routing protocol, free of I/O. Time, packets and link readings come in; packets, routes
 * and the next deadline go out.
 *
 * Every call that takes `now` may invoke the callbacks and move the deadline. A callback may read
 * the model (model.h) but must not call into the engine.
 */
#ifndef ANT_ENGINE_H
#define ANT_ENGINE_H

#include "antd/engine/base/types.h"
#include "antd/engine/parameters.h"

struct ant_engine *ant_engine_new(const struct ant_engine_options *options,
				  const struct ant_config *config, ant_time_t now);
/* Invokes no callback: the caller removes or keeps what is installed. */
void ant_engine_free(struct ant_engine *engine);
/* Applies at once, a change of algorithm included. */
void ant_engine_configure(struct ant_engine *engine, const struct ant_config *config,
			  ant_time_t now);

ant_time_t ant_engine_deadline(const struct ant_engine *engine);
/* Makes a tick that is nearly due part of the run that follows, which saves a wake-up. */
void ant_engine_hasten(struct ant_engine *engine, ant_time_t now);
void ant_engine_run(struct ant_engine *engine, ant_time_t now);

/* Adds a link that can carry packets, or changes one. `link_id` is the caller's, and not 0. */
void ant_engine_link_set(struct ant_engine *engine, uint32_t link_id,
			 const struct ant_link_config *config, ant_time_t now);
/*
 * Removes a link that can no longer carry packets, as when it has lost its carrier. Flap damping
 * recognises the link by `link_id` when it returns.
 */
void ant_engine_link_remove(struct ant_engine *engine, uint32_t link_id, ant_time_t now);
/*
 * Says how many links are configured, including those that cannot carry packets yet. While one is
 * missing, a router on it may still be forwarding to this one, so a new engine waits before it
 * routes. Rule R4.
 */
void ant_engine_expect_links(struct ant_engine *engine, size_t count);
/* Copies the keys. NULL turns authentication off; an empty ring lets nothing in or out. */
void ant_engine_link_keys(struct ant_engine *engine, uint32_t link_id,
			  const struct ant_keyring *keys);
/*
 * Says that the link is a tunnel whose own packets follow the routes to these destinations. It is
 * therefore no independent way to them.
 */
void ant_engine_link_underlay(struct ant_engine *engine, uint32_t link_id, const ant_dest_id_t *ids,
			      size_t count, ant_time_t now);
/*
 * An uplink is a link that runs no antd, and that originated prefixes leave by. Its load counts
 * towards the cost of reaching them through this router. A NULL `config` keeps the one that it has.
 * The caller is to announce and route each default route as the model's `gateways` say.
 */
void ant_engine_uplink_set(struct ant_engine *engine, uint32_t link_id,
			   const struct ant_uplink_config *config, ant_time_t now);
void ant_engine_uplink_answered(struct ant_engine *engine, uint32_t link_id,
				const struct ipaddr *from, ant_time_t stamp, ant_time_t arrived,
				ant_time_t now);
void ant_engine_uplink_remove(struct ant_engine *engine, uint32_t link_id, ant_time_t now);
/* Something else, such as BFD, found the neighbour dead. */
void ant_engine_neighbor_lost(struct ant_engine *engine, uint32_t link_id, uint32_t router_id,
			      ant_time_t now);

/*
 * `arrived` is the kernel's receive time, on the same clock as `now`. A packet marked
 * ANT_WIRE_ROUTINE may be kept back until the next packet of its link or the next run.
 */
void ant_engine_receive(struct ant_engine *engine, uint32_t link_id, const struct ipaddr *from,
			const uint8_t *data, size_t length, ant_time_t arrived, ant_time_t now);
/* An echo has been answered. This too may be kept back until the next run. */
void ant_engine_echoed(struct ant_engine *engine, uint32_t link_id, const struct ipaddr *from,
		       ant_time_t sent, ant_time_t arrived);

void ant_engine_installed(struct ant_engine *engine, ant_dest_id_t id, bool success,
			  ant_time_t now);
/*
 * Gives the processor time that one install of the destination takes. The longer it takes, the less
 * often the engine changes that destination's weights.
 */
void ant_engine_set_install_cost(struct ant_engine *engine, ant_dest_id_t id, ant_time_t cost);
void ant_engine_flushed(struct ant_engine *engine, ant_time_t now);
/* The kernel or zebra lost a destination (0: all). Its hops, then its prefixes, are given again. */
void ant_engine_reinstall(struct ant_engine *engine, ant_dest_id_t id, ant_time_t now);

/*
 * One data packet that left on a link, picked at random. `bytes` is its length times the sampling
 * ratio, and `flow` any hash of its addresses, protocol and ports. Aim for about
 * ANT_SAMPLES_PER_SECOND over all links.
 */
#define ANT_SAMPLES_PER_SECOND 200
void ant_engine_sample(struct ant_engine *engine, ant_dest_id_t id, uint32_t flow, uint64_t bytes);
void ant_engine_sample_passage(struct ant_engine *engine, ant_dest_id_t id,
			       const struct ant_passage *passage);
/*
 * Samples normally wait for the next tick. If this many arrive before it, the traffic has surged
 * and the caller should call ant_engine_surge(). The number is about three times what a tick brings
 * at the `usual` samples a second.
 */
static inline uint32_t ant_surge_samples(double usual)
{
	return 16 * (1 + (uint32_t)(usual / 24));
}
void ant_engine_surge(struct ant_engine *engine, ant_time_t now);

/*
 * So many bytes of real-time packets have left for the destination. The caller is to give such
 * packets to its `realtime` hop, while that is one of its newest install.
 */
void ant_engine_realtime(struct ant_engine *engine, ant_dest_id_t id, uint64_t bytes);

/*
 * Says whether the caller's kernel can send the packets of one flow over different hops. If so, it
 * is to do that for each destination that has a bond (ant_spray_bond()).
 */
void ant_engine_set_spraying(struct ant_engine *engine, bool spraying, ant_time_t now);

/*
 * Says whether the caller's kernel keeps each live flow to a prefix with several origins on the
 * neighbour that it began with. The engine assumes so at first. If it does not, a change of weights
 * would break those flows, so the weights for such prefixes ignore the load.
 */
void ant_engine_set_holding(struct ant_engine *engine, bool holding);

/* Cheap to call in bulk: the changes leave together on the next run. */
void ant_engine_originate(struct ant_engine *engine, const struct prefix *prefix,
			  const struct ant_origination *origination, ant_time_t now);
void ant_engine_withdraw(struct ant_engine *engine, const struct prefix *prefix, ant_time_t now);
/* The destination behind the longest routed prefix that covers `address`, or 0. */
ant_dest_id_t ant_engine_lookup(const struct ant_engine *engine, const struct prefix *address);

/*
 * A packet for `address` found no route: look for one of at least `least_length` bits. The answer
 * comes as an ordinary route, which lapses when no samples show it in use. Call again every half
 * second or so while the packet waits. False if the request was over the limit on their rate.
 */
bool ant_engine_seek(struct ant_engine *engine, const struct prefix *address, uint8_t least_length,
		     ant_time_t now);

/*
 * Sends ants that refresh a destination's `trips` in the model or, with 0, the `survey` of every
 * router. ant_scouts_are_out() says when they are done.
 */
void ant_engine_scout(struct ant_engine *engine, ant_dest_id_t id, ant_time_t now);
/* What the operators of other routers are told of this one. The name may be NULL. */
void ant_engine_set_hostname(struct ant_engine *engine, const char *hostname, ant_time_t now);
void ant_engine_set_warnings(struct ant_engine *engine, uint32_t count);

void ant_engine_clear_neighbors(struct ant_engine *engine, ant_time_t now);
void ant_engine_clear_pheromones(struct ant_engine *engine, ant_time_t now);
void ant_engine_clear_statistics(struct ant_engine *engine);

/* Tells the neighbours that this router is stopping. Only ant_engine_free() may follow. */
void ant_engine_leave(struct ant_engine *engine, ant_time_t now);
/*
 * Like ant_engine_leave(), but returns the state to resume from, or NULL if there is none yet. The
 * caller frees it with XFREE(MTYPE_TMP). If there is a state and `grace` is not 0, the caller keeps
 * its routes, and the neighbours are asked to forward through this router for so long.
 */
uint8_t *ant_engine_suspend(struct ant_engine *engine, ant_time_t grace, size_t *length,
			    ant_time_t now);
/* Freezes the paths through this router, or thaws them again. It goes on routing. */
void ant_engine_announce_restart(struct ant_engine *engine, bool announced, ant_time_t now);
/*
 * Whether the freeze has reached every router that forwards through this one. Until it has, do not
 * give ant_engine_suspend() a `grace`.
 */
bool ant_engine_may_keep_routes(const struct ant_engine *engine);
/*
 * Call straight after ant_engine_new(), and never twice with the same state. After a grace,
 * nothing is installed until the neighbours have been heard again. Returns NULL, or why the state
 * was refused.
 */
const char *ant_engine_resume(struct ant_engine *engine, const uint8_t *packed, size_t length);

#endif
