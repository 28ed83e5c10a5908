/*
 * Where named indexes join the server.  ../README.md describes them.
 */
#ifndef GEOMQ_HOOKS_H
#define GEOMQ_HOOKS_H

/* Sets name_resolver and installs the hooks.  Called once, when the library is loaded. */
extern void named_init(void);

#endif
