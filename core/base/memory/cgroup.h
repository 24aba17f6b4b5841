/* The limit on memory that a container or a batch system sets through Linux's control groups. */
#ifndef LOBATTO_BASE_MEMORY_CGROUP_H
#define LOBATTO_BASE_MEMORY_CGROUP_H

/* The least limit, in bytes, of this process's groups and of those above them, in version 1 or 2;
 * or INFINITY. `root` is the folder that holds proc and sys: "" for the machine's own. */
double cgroup_memory_limit(const char *root);

#endif
