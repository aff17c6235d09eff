#ifndef TESTS_TOGETHER_FLOOD_H
#define TESTS_TOGETHER_FLOOD_H

/* In each of two processes: drives the transport plugin at this path, with no kernel. The first
 * floods the second, which takes nothing until all is sent. The first prints what `poll`
 * said. Gives the exit status: 1 unless every message came whole and in order. */
int flood(const char *path);

#endif
