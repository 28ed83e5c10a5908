/*
 * Whether an expression can raise an error.  That matters where the trees need it for
 * every row, and PostgreSQL's plan would have worked it out only for some.
 */
#ifndef GEOMQ_FAILURES_H
#define GEOMQ_FAILURES_H

/* False only if it is known that it cannot. */
extern bool may_fail(void *expression);

/* True for what people guard with another condition: a cast from text or JSON, a division. */
extern bool is_prone_to_fail(void *expression);

#endif
