// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A chore is a system call that waits for an RCU grace period, which takes some 10 ms, often with
 * the lock that every change of routes needs. So chores are done one at a time, in order, with
 * rests between them, and never during a repair.
 */
#ifndef ANTD_DAEMON_CORE_CHORE_H
#define ANTD_DAEMON_CORE_CHORE_H

void antd_chore_add(void (*perform)(void *arg), void *arg);
/* Something has failed, and its repair goes first. */
void antd_chores_postpone(void);
/* Does all that are left, before an exit. */
void antd_chores_finish(void);

#endif
