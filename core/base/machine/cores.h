/* How many cores this process and its children may use. */
#ifndef LOBATTO_BASE_MACHINE_CORES_H
#define LOBATTO_BASE_MACHINE_CORES_H

/* Within its affinity and any quota. The hardware threads of a core count once, since a second rank
 * on a core gains nothing. `root` is as for cgroup.h. */
int cores_available(const char *root);

#endif
