/* The limits that a container or a batch system sets through Linux's control groups. Each is the
 * least of this process's groups and of those above them, in version 1 or 2; or INFINITY. `root` is
 * the folder that holds proc and sys: "" for the machine's own. */
#ifndef LOBATTO_BASE_MACHINE_CGROUP_H
#define LOBATTO_BASE_MACHINE_CGROUP_H

double cgroup_memory_limit(const char *root); /* in bytes */
double cgroup_core_limit(const char *root);   /* the processor time allowed, in cores */

#endif
