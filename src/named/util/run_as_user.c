#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/guc.h"

#include "named/util/run_as_user.h"

void
user_scope_set(const char *setting, const char *value)
{
	set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

UserScope
user_scope_enter(Oid user)
{
	UserScope scope;

	GetUserIdAndSecContext(&scope.outer_user, &scope.outer_security);
	SetUserIdAndSecContext(user, scope.outer_security | SECURITY_LOCAL_USERID_CHANGE |
									 SECURITY_RESTRICTED_OPERATION);
	scope.settings_level = NewGUCNestLevel();
	user_scope_set("search_path", "pg_catalog, pg_temp");
	return scope;
}

void
user_scope_leave(UserScope scope)
{
	AtEOXact_GUC(false, scope.settings_level);
	SetUserIdAndSecContext(scope.outer_user, scope.outer_security);
}

/* Not through SPI, which would quote a statement that the user never wrote in every error. */
void
run_statement(const char *statement)
{
	UserScope scope = user_scope_enter(GetUserId());
	PlannedStmt *plan = makeNode(PlannedStmt);

	plan->commandType = CMD_UTILITY;
	plan->utilityStmt = linitial_node(RawStmt, pg_parse_query(statement))->stmt;
	ProcessUtility(plan, statement, false, PROCESS_UTILITY_QUERY, NULL, NULL, None_Receiver, NULL);
	CommandCounterIncrement();
	user_scope_leave(scope);
}
