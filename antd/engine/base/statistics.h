// SPDX-License-Identifier: GPL-2.0-or-later
/* The engine's counters. */
#ifndef ANT_STATISTICS_H
#define ANT_STATISTICS_H

#include <stdint.h>

/* X(field, JSON key, description) */
#define ANT_COUNTERS(X)                                                                            \
	X(packets_sent, "packetsSent", "Packets sent")                                             \
	X(bytes_sent, "bytesSent", "Bytes sent")                                                   \
	X(packets_received, "packetsReceived", "Packets received")                                 \
	X(bytes_received, "bytesReceived", "Bytes received")                                       \
	X(packets_malformed, "packetsMalformed", "Packets malformed")                              \
	X(packets_unauthentic, "packetsUnauthentic", "Packets that failed authentication")         \
	X(packets_replayed, "packetsReplayed", "Packets replayed or from an ended session")        \
	X(packets_over_rate, "packetsOverRate", "Packets over the rate limit")                     \
	X(retransmissions, "retransmissions", "Updates sent again")                                \
	X(limits_reached, "limitsReached", "Refusals at a limit")                                  \
	X(duplicate_ids, "duplicateRouterIds", "Signs of a duplicate router id")                   \
	X(neighbors_lost, "neighborsLost", "Neighbors lost")                                       \
	X(neighbors_suspected, "neighborsSuspected", "Neighbors suspected")                        \
	X(ants_launched, "antsLaunched", "Forward ants launched")                                  \
	X(ants_forwarded, "antsForwarded", "Ants passed on")                                       \
	X(ants_arrived, "antsArrived", "Forward ants that arrived here")                           \
	X(ants_returned, "antsReturned", "Backward ants that came home")                           \
	X(ants_expired, "antsExpired", "Ants that died of age, a cycle or a dead end")             \
	X(ants_over_budget, "antsOverBudget", "Ants dropped at the control traffic cap")           \
	X(communicators_sent, "communicatorsSent", "Communicator ants sent")                       \
	X(communicators_received, "communicatorsReceived", "Communicator ants received")           \
	X(penalties, "penalties", "Penalties applied")                                             \
	X(repairs, "repairs", "Repairs started")                                                   \
	X(rank_requests, "rankRequests", "Requests for a lower rank")                              \
	X(seqno_requests, "sequenceRequests", "Requests for a new sequence number")                \
	X(seeks, "seeks", "Routes sought")                                                         \
	X(seeks_refused, "seeksRefused", "Searches for a route dropped at a limit")                \
	X(sweeps, "sweeps", "Sweeps started")                                                      \
	X(installs, "installs", "Next hop changes")                                                \
	X(install_failures, "installFailures", "Next hop changes that failed")                     \
	X(samples, "samples", "Data packets sampled")

struct ant_statistics {
#define ANT_COUNTER_FIELD(field, key, description) uint64_t field;
	ANT_COUNTERS(ANT_COUNTER_FIELD)
#undef ANT_COUNTER_FIELD
};

#endif
