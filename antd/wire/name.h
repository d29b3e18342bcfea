// SPDX-License-Identifier: GPL-2.0-or-later
/* The names of hosts and interfaces, which other routers send and operators read. */
#ifndef ANT_NAME_H
#define ANT_NAME_H

#include <protobuf-c/protobuf-c.h>

#define ANT_MAX_NAME 64 /* bytes */

/* Valid UTF-8 that is safe to print. It is empty if the name is not known. */
struct ant_name {
	char text[ANT_MAX_NAME + 1];
};

/*
 * A name that is too long is cut between two characters. Whatever is not UTF-8, or could steer a
 * terminal or begin a line of the log, becomes a question mark. Rule I2.
 */
struct ant_name ant_name_decode(ProtobufCBinaryData bytes);
/* The same for a string, which may be NULL. */
struct ant_name ant_name_from(const char *text);
/* The result points into the name. */
ProtobufCBinaryData ant_name_encode(const struct ant_name *name);

#endif
