/*
 * Runs code as some user, in a way that whoever started it cannot steer and
 * that leaves nothing behind in the session.  An error ends a scope by itself.
 */
#ifndef GEOMQ_RUN_AS_USER_H
#define GEOMQ_RUN_AS_USER_H

typedef struct UserScope
{
	Oid outer_user;
	int outer_security;
	int settings_level;
} UserScope;

extern UserScope user_scope_enter(Oid user);
extern void user_scope_leave(UserScope scope);

/* Changes a setting until the innermost scope is left. */
extern void user_scope_set(const char *setting, const char *value);

/* Runs one utility statement, whose names must all be qualified, as the current user. */
extern void run_statement(const char *statement);

#endif
