/*
 * The last descriptors below the process's limit are kept from clients, so that a ring can still
 * open its file and the device. The kernel gives out the lowest free number, so a descriptor's own
 * number tells how many are left.
 */
#pragma once

#include <stdbool.h>

/* Whether a new connection may keep this descriptor. */
bool reserve_allows_client(int fd);

/* Whether a file that a client has passed may. It can use part of the reserve, since it rings. */
bool reserve_allows_file(int fd);
