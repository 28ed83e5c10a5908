/*
 * What the planning of all geomq's plan nodes shares.
 */
#ifndef GEOMQ_PLANNING_H
#define GEOMQ_PLANNING_H

#include "nodes/extensible.h"
#include "nodes/pathnodes.h"

#include "nodes/conditions/conditions.h"

extern bool geomq_enable_join;
extern bool geomq_enable_aggregate;
extern bool geomq_force_plans;

/* Defines the settings above. */
extern void plan_settings_init(void);

/* Tells the sides apart by their relations.  A lookup has parameters for a probe side. */
typedef struct RelationSides
{
	SideTest test;
	PlannerInfo *root;
	Relids relids[SIDE_COUNT];
	Bitmapset *probe_params;
} RelationSides;

extern RelationSides relation_sides(PlannerInfo *root, Relids build, Relids probe,
									Bitmapset *probe_params);

/* The bare clauses of RestrictInfos, in the order in which PostgreSQL would test them. */
extern List *clauses_in_order(PlannerInfo *root, List *restrictions);

/* What a path's rows take with their keys, and whether they and their trees need one batch only. */
extern double bytes_of_rows(const Path *path, const Conditions *conditions);
extern bool is_expected_to_fit(const Path *build, const Conditions *conditions);

/* Sets all that does not depend on the kind of node, but for the rows and the costs. */
extern void custom_path_init(CustomPath *path, const CustomPathMethods *methods, RelOptInfo *rel,
							 PathTarget *target, List *children);

/* Under geomq.debug_force_plans, makes the path cheaper than any of PostgreSQL's. */
extern void apply_forcing(Path *path);

/* The path under any projections and Gather nodes, if it has these methods; else NULL. */
extern CustomPath *find_custom_path(Path *path, const CustomPathMethods *methods);

/* A plan that scans no table.  The columns are those of its scan slot. */
extern CustomScan *custom_scan_create(const CustomScanMethods *methods, List *targets,
									  List *columns, List *children);

/* False if some expression cannot be a column of a scan slot. */
extern bool can_be_scan_columns(List *expressions);

extern Node *custom_state_create(size_t size, const CustomExecMethods *methods);

#endif
