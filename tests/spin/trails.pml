/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A small network, in which anything may happen next: a message arrives, a kernel
 * answers, or one of a bounded number of faults strikes. models.py writes bounds.pml.
 *
 *   loop_free     After every step, the hops that the kernels have form no cycle.
 *   routes_right  With nothing under way, and after ROUNDS of the repair timer at most, each router
 *                 that has a path uses one, a sound one if it can, and the others have no route.
 *   few_renewals  Sequence numbers stay under 15, as they do unless repairs chase each other.
 *   accept_busy   No run goes on for ever.
 */
#include "bounds.pml"
#include "router.pml"

mtype = { MESSAGE, INSTALLED, NOTICE, TIMER, EXPIRY, WAKE, REFUSED, BREAK, MEND,
	  DOUBT, WISH, SHIFT, RESTART, LOST, OVERTAKEN };
mtype event;
byte n; /* the neighbour that the event concerns */

byte breaks = BREAKS, mends = MENDS, doubts = DOUBTS, wishes = WISHES, shifts = SHIFTS;
byte refusals = REFUSALS, early_timers = EARLY_TIMERS, restarts = RESTARTS, mishaps = MISHAPS;
byte timers_due, rounds;
bool finished;
hidden byte first, second, hops, remaining, connected, sound, loop_free, routes_right;

/* Any part of the usable hops: that covers every algorithm. */
inline split_update() {
	if
	:: event != SHIFT && ME.weighted && !(ME.weighted & ~usable) -> choice = ME.weighted
	:: else ->
		do
#define ADD_HOP(a) :: HAS(usable, a) && choice < BIT(a) -> choice = choice | BIT(a)
		EACH_ROUTER(ADD_HOP)
		:: choice || !usable -> break
		od
	fi
}

inline drain(from, to) {
	do
	:: HAS(linked[from], to) && len(CHANNEL(from, to)) -> CHANNEL(from, to) ? _, _
	:: else -> break
	od
}

/* The other end notices later. Data may still cross, so the hop counts for loops. */
inline end_session(neighbor) {
	drain(r, neighbor);
	drain(neighbor, r);
	linked[r] = linked[r] & ~BIT(neighbor);
	linked[neighbor] = linked[neighbor] & ~BIT(r);
	dests_clear_slot(neighbor)
}

inline join(a, b) {
	linked[a] = linked[a] | BIT(b);
	router[a].up = router[a].up | BIT(b);
	advert_queue(a, b)
}

inline crash() {
	for (j : 0 .. ROUTERS - 1) {
		end_session(j)
	}
	requests_retire(true);
	installed(true);
	ME.lost_hop_in_kernel = false;
	ME.hop_just_lost = false;
	ME.reinstall = false;
	ME.routed = false;
	ME.label = NO_LABEL;
	ME.advertised = UNREACHABLE;
#ifndef WITHOUT_QUIET_TIME
	ME.quiet = r != 0;
#endif
	kernel[r] = 0;
	pending[r] = 0
}

inline receive() {
	CHANNEL(n, r) ? first, second;
	newest = SEQUENCE(first);
	if
	:: second < ASKER -> advert_receive(n, first, second)
	:: else -> second = second - ASKER; request_receive(first, second)
	fi
}

inline handle_event() {
	if
	:: event == MESSAGE -> receive()
	:: event == INSTALLED -> kernel[r] = pending[r]; pending[r] = 0; installed(true)
	:: event == REFUSED -> kernel[r] = kernel[r] | pending[r]; pending[r] = 0; installed(false)
	:: event == NOTICE || event == BREAK -> end_session(n)
	:: event == MEND -> join(r, n); join(n, r)
	:: event == DOUBT -> ME.doubted = ME.doubted | BIT(n)
	:: event == WISH -> ask_own(n, false)
	:: event == RESTART -> crash()
	:: event == WAKE -> ME.quiet = false
	:: event == TIMER ->
		timers_due = timers_due & ~BIT(r);
		ME.waited = ME.asked;
		ME.asked = false;
		ME.hop_just_lost = false
	:: event == EXPIRY -> requests_retire(true)
	:: event == LOST -> CHANNEL(n, r) ? _, _
	:: event == OVERTAKEN -> CHANNEL(n, r) ? first, second; CHANNEL(n, r) ! first, second
	:: else
	fi
}

/* Takes away routers with no hop among those that are left. Only a cycle stays. */
inline check_loops() {
	remaining = BIT(ROUTERS) - 1;
	for (i : 0 .. ROUTERS * ROUTERS - 1) {
		j = i % ROUTERS;
		hops = (kernel[j] | pending[j]) & remaining;
		remaining = (hops -> remaining : remaining & ~BIT(j))
	}
	loop_free = !remaining;
	assert(loop_free)
}

inline judge_routes() {
	connected = 1;
	sound = 1;
	for (i : 0 .. ROUTERS * ROUTERS - 1) {
		j = i % ROUTERS;
		connected = connected | ((linked[j] & connected) != 0) << j;
		sound = sound | ((linked[j] & ~router[j].doubted & sound) != 0) << j
	}
	routes_right = true;
	for (j : 1 .. ROUTERS - 1) {
		hops = linked[j] & (HAS(sound, j) -> ~router[j].doubted & sound : connected);
		routes_right = routes_right && !(kernel[j] & ~hops) && (kernel[j] || !hops)
	}
}

#define WIRE(a, b) linked[a] = linked[a] | BIT(b); router[a].up = linked[a];

/* Labels by hop count and every safe hop in use, as if the routers had been running for a while. */
inline converge() {
	for (i : 0 .. ROUTERS * ROUTERS - 1) {
		r = i % ROUTERS;
		for (j : 0 .. ROUTERS - 1) {
			next = (HAS(ME.up, j) -> router[j].label + RANK_STEP : NO_LABEL);
			ME.label = MIN(ME.label, next)
		}
	}
	for (r : 1 .. ROUTERS - 1) {
		for (j : 0 .. ROUTERS - 1) {
			ME.heard_label[j] = (HAS(ME.up, j) -> router[j].label : NO_LABEL);
			ME.heard_reach[j] = (HAS(ME.up, j) -> REACHABLE : UNREACHABLE);
			ME.weighted = ME.weighted | (ME.heard_label[j] < ME.label) << j
		}
		ME.advertised = REACHABLE;
		ME.routed = true;
		ME.requested = ME.weighted;
		ME.in_kernel = ME.weighted;
		kernel[r] = ME.weighted
	}
}

inline set_up() {
	EACH_PAIR(WIRE)
	router[0].label = LABEL(1, 0);
	router[0].advertised = REACHABLE;
	if
	:: COLD -> for (j : 1 .. ROUTERS - 1) { advert_queue(0, j) }
	:: else -> converge()
	fi;
	r = 0
}

/* The quiet time outlasts every neighbour's use of the router's last run. */
#define RELIED_ON_BY(a) | kernel[a] | pending[a] | router[a].up & ~linked[a]
#define REMEMBERED (0 ALL_ROUTERS(RELIED_ON_BY))

#define ROUTER_STEP(a) \
	:: router[a].installing -> r = a; event = INSTALLED \
	:: HAS(timers_due, a) -> r = a; event = TIMER \
	:: router[a].quiet && !HAS(REMEMBERED, a) -> r = a; event = WAKE
#define PAIR_STEP(a, b) \
	:: len(CHANNEL(b, a)) -> r = a; n = b; event = MESSAGE \
	:: HAS(router[a].up & ~linked[a], b) -> r = a; n = b; event = NOTICE

inline protocol_step() {
	if
	EACH_ROUTER(ROUTER_STEP)
	EACH_PAIR(PAIR_STEP)
	:: else ->
		d_step {
			judge_routes();
			assert(routes_right || rounds < ROUNDS || LOOPS_ONLY);
			finished = routes_right || rounds == ROUNDS;
			rounds++;
			timers_due = BIT(ROUTERS) - 2;
			/* The gap between tries grows past the life of a request. */
			for (r : 1 .. ROUTERS - 1) {
				requests_retire(true)
			}
			r = 0
		}
	fi
}

#define MAY_WISH(a, b) \
	(router[a].label != NO_LABEL && router[a].heard_reach[b] && \
	 router[a].heard_label[b] >= router[a].label)
#define MAY_STRAY(a, b) \
	(len(CHANNEL(b, a)) && (RAW_ADVERTS || !(CHANNEL(b, a) ? [_, UNREACHABLE] || \
		CHANNEL(b, a) ? [_, LAST_RESORT] || CHANNEL(b, a) ? [_, REACHABLE])))
#define FAULT(budget, condition, kind, a, b) \
	:: budget && (condition) -> budget--; event = kind; r = a; n = b
#define ROUTER_FAULT(a) \
	FAULT(shifts, router[a].weighted, SHIFT, a, 0) \
	FAULT(refusals, router[a].installing, REFUSED, a, 0) \
	FAULT(restarts, HAS(VICTIMS, a), RESTART, a, 0) \
	FAULT(early_timers, router[a].asked, TIMER, a, 0) \
	FAULT(early_timers, router[a].owed_count, EXPIRY, a, 0)
#define PAIR_FAULT(a, b) \
	FAULT(breaks, HAS(VICTIMS, a) && HAS(linked[a], b), BREAK, a, b) \
	FAULT(mends, a < b && !HAS(router[a].up, b) && !HAS(router[b].up, a), MEND, a, b) \
	FAULT(doubts, a && HAS(linked[a], b), DOUBT, a, b) \
	FAULT(wishes, a && MAY_WISH(a, b), WISH, a, b) \
	FAULT(mishaps, MAY_STRAY(a, b), LOST, a, b) \
	FAULT(mishaps, MAY_STRAY(a, b), OVERTAKEN, a, b)

init {
	d_step { set_up() };
accept_busy:
	do
	:: atomic {
		!finished ->
		if
		:: true -> protocol_step()
		:: if
		   EACH_ROUTER(ROUTER_FAULT)
		   EACH_PAIR(PAIR_FAULT)
		   fi;
		   rounds = 0
		fi;
		d_step { handle_event(); find_usable(); skip };
		split_update();
		d_step {
			if
			:: !ME.quiet -> trail_update()
			:: else
			fi;
			printm(event);
			printf(" at %d (%d): label (%d, %d), reach %d, hops %d, kernel %d\n", r, n,
			       SEQUENCE(ME.label), RANK(ME.label), ME.advertised, ME.weighted,
			       kernel[r]);
			check_loops();
			r = 0; n = 0; event = 0; reach = 0; usable = 0; choice = 0; newest = 0
		}
	   }
	:: finished -> break
	od
}
